<script lang="ts">
import { profilesName } from '../../../engine/common/seriesNames.ts';
import type { ForecastEdits } from '../../../engine/forecast/dayAhead/operatorEdits.ts';
import type { Upload } from '../../client/files.ts';

/** A stored forecast's id, the synthetic one, files or a forecast from history that are not yet stored, or nothing. */
export type Forecast = number | 'synthetic' | Upload[] | ({ previewId: string } & ForecastEdits) | '';
</script>

<script setup lang="ts">
import { computed, ref, shallowRef, watch } from 'vue';
import type { Preview } from '../../../engine/formats/series/preview.ts';
import { useAction } from '../../client/useAction.ts';
import { useQuery } from '../../client/useQuery.ts';
import { ErrorState, FilePicker, FormField, JobProgress, NoticeBar } from '../../components/index.ts';
import { say, sentences } from '../../i18n.ts';
import { t as dayAhead } from '../../locales/dayAhead.ts';
import { t } from '../../locales/dispatch.ts';
import { useCursor, useSites } from '../../stores/index.ts';
import SeriesResult from '../series/SeriesResult.vue';
import { faultText } from '../series/wording.ts';
import OwnForecast from './OwnForecast.vue';

const forecast = defineModel<Forecast>({ required: true });

const sites = useSites();
const cursor = useCursor();
const stored = useQuery('profiles.list', () => ({ siteId: sites.id, day: cursor.day }), ['profiles']);
const newest = useQuery('profiles.list', () => ({ siteId: sites.id, limit: 1 }), ['profiles']);
const renewedDay = ref<string>();
const history = useQuery('dayAhead.preview', () => ({
  siteId: sites.id,
  day: cursor.day,
  isFresh: renewedDay.value === cursor.day,
}));
const reading = useAction('series.preview', { isDisposable: true });
const picked = shallowRef<{ name: string; uploads: Upload[]; preview: Preview }>();

const own = computed(() => {
  const { data, isLoading } = history;
  return data?.state === 'ready' && !isLoading ? data : undefined;
});
const lack = computed(() =>
  history.data?.state === 'lacking' && !history.isLoading ? history.data.faults[0] : undefined,
);
const pickedDays = computed(() => picked.value?.preview.result?.completeDays ?? []);
const faults = computed(() => {
  const preview = picked.value?.preview;
  return preview ? [...preview.files, ...preview.series, preview].flatMap((part) => part.faults) : [];
});
const options = computed(() => [
  ...(picked.value && pickedDays.value.includes(cursor.day) ? [{ value: 'picked', label: picked.value.name }] : []),
  ...(own.value ? [{ value: 'history', label: dayAhead('fromHistory') }] : []),
  ...(stored.data ?? []).map(({ id, name, isSynthetic }) => ({
    value: id,
    label: say(profilesName(name, isSynthetic)),
  })),
  // Invented data is the default only on the example site, and never in place of a file that was refused.
  ...(own.value || stored.data?.length || (sites.current?.summary.isExample && !picked.value)
    ? []
    : [{ value: '', label: t('chooseForecast') }]),
  { value: 'synthetic', label: t('syntheticForecast') },
]);
const choice = computed<string | number>({
  get: () =>
    Array.isArray(forecast.value) ? 'picked' : typeof forecast.value === 'object' ? 'history' : forecast.value,
  set(value) {
    if (value === 'history') forecast.value = own.value ? { previewId: own.value.previewId, ...own.value.edits } : '';
    else forecast.value = value === 'picked' ? (picked.value?.uploads ?? '') : (value as Forecast);
  },
});
const hint = computed(() => {
  if (choice.value === 'picked') return t('storedOnPlan');
  if (stored.data?.length !== 0 || own.value) return undefined;
  const { name = '', isSynthetic, firstDay, lastDay } = newest.data?.at(0) ?? {};
  return sentences(
    t('noForecast'),
    firstDay &&
      lastDay &&
      t('storedInstead', { name: say(profilesName(name, isSynthetic)), first: firstDay, last: lastDay }),
  );
});

// What the operator has chosen or edited outlasts whatever is read again meanwhile.
const isChosen = ref(false);
watch([() => cursor.day, picked, renewedDay], () => (isChosen.value = false), { flush: 'sync' });
watch([() => stored.data, picked, own], () => {
  const isOffered = options.value.some(({ value }) => value === choice.value);
  if (!isChosen.value || !isOffered) choice.value = options.value[0].value;
});

function edit(edits: ForecastEdits, previewId: string): void {
  isChosen.value = true;
  forecast.value = { ...edits, previewId };
}

async function read(uploads: Upload[]): Promise<void> {
  const preview = await reading.run({ siteId: sites.id, files: uploads });
  picked.value = preview && { name: uploads.map(({ name }) => name).join(' + '), uploads, preview };
  if (pickedDays.value.length > 0 && !pickedDays.value.includes(cursor.day)) cursor.day = pickedDays.value[0];
}
</script>

<template>
  <div class="choice" :aria-busy="stored.isLoading || history.isLoading">
    <FormField v-model="choice" :options :label="t('forecast')" :hint required @change="isChosen = true" />
    <FilePicker :label="t('importForecast')" accept=".csv,.tsv,.txt,.xlsx,.xlsm,.xls" multiple compact @pick="read" />
  </div>
  <JobProgress :label="t('readingFile')" :job="reading" />
  <SeriesResult v-if="picked?.preview.result && choice === 'picked'" :result="picked.preview.result" />
  <NoticeBar v-else-if="picked && !pickedDays.length" tone="alarm" :title="t('notUsable', { name: picked.name })">
    <p v-for="(fault, at) in faults.slice(0, 3)" :key="at">{{ faultText(fault) }}</p>
    <RouterLink to="/series">{{ t('settleFile') }}</RouterLink>
  </NoticeBar>
  <OwnForecast
    v-if="own && sites.current && typeof forecast === 'object' && 'previewId' in forecast"
    :model-value="forecast"
    :site="sites.current.site"
    :issued="own"
    :is-stored="own.isStored"
    @update:model-value="edit($event, own.previewId)"
    @renew="renewedDay = cursor.day"
  />
  <p v-else-if="history.isLoading && stored.data?.length === 0" class="muted">{{ dayAhead('making') }}</p>
  <NoticeBar v-else-if="lack && choice === '' && !picked" tone="normal" :title="dayAhead('lacking')">
    <p>{{ faultText(lack) }}</p>
    <RouterLink to="/series?kind=actuals">{{ dayAhead('importHistory') }}</RouterLink>
  </NoticeBar>
  <ErrorState :error="reading.error ?? stored.error ?? history.error" />
</template>

<style scoped>
.choice {
  display: grid;
  grid-template-columns: minmax(0, 1fr) fit-content(45%);
  align-items: start;
  gap: var(--gap);
}

.choice > :last-child {
  margin-top: 20px;
}
</style>
