<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import type { Text } from '../../../engine/common/text.ts';
import type { Upload } from '../../client/files.ts';
import { useAction } from '../../client/useAction.ts';
import { useQuery } from '../../client/useQuery.ts';
import ErrorState from '../../components/ErrorState.vue';
import FilePicker from '../../components/FilePicker.vue';
import FormField from '../../components/FormField.vue';
import JobProgress from '../../components/JobProgress.vue';
import NoticeBar from '../../components/NoticeBar.vue';
import { say } from '../../i18n.ts';
import { t } from '../../locales/dispatch.ts';
import { useCursor } from '../../stores/cursor.ts';
import { usePreferences } from '../../stores/preferences.ts';
import { useSites } from '../../stores/sites.ts';

const forecast = defineModel<number | 'synthetic' | ''>({ required: true });

const sites = useSites();
const cursor = useCursor();
const preferences = usePreferences();
const files = useQuery('profiles.list', () => ({ siteId: sites.id, day: cursor.day }), ['profiles']);
const newest = useQuery('profiles.list', () => ({ siteId: sites.id, limit: 1 }), ['profiles']);
const importing = useAction('series.import', { isDisposable: true });
const notes = ref<Text[]>([]);

// Invented data is the default only on the example site.
watch(
  () => files.data,
  (found) => (forecast.value = found?.at(0)?.id ?? (sites.current?.summary.isExample ? 'synthetic' : '')),
);

const options = computed<{ value: typeof forecast.value; label: string }[]>(() => [
  ...(forecast.value === '' ? [{ value: '' as const, label: t('chooseForecast') }] : []),
  ...(files.data ?? []).map(({ id, name }) => ({ value: id, label: name })),
  { value: 'synthetic', label: t('syntheticForecast') },
]);
const hint = computed(() => {
  if (files.data?.length !== 0) return undefined;
  const { name = '', firstDay, lastDay } = newest.data?.at(0) ?? {};
  return `${t('noForecast')} ${firstDay && lastDay ? t('storedInstead', { name, first: firstDay, last: lastDay }) : ''}`;
});

async function take(uploads: Upload[]): Promise<void> {
  const operator = preferences.operator.trim() || undefined;
  const stored = await importing.run({ siteId: sites.id, files: uploads, operator });
  notes.value = stored?.notes ?? [];
  if (!stored?.firstDay || !stored.lastDay) return;
  if (cursor.day < stored.firstDay || cursor.day > stored.lastDay) cursor.day = stored.firstDay;
}
</script>

<template>
  <div class="choice" :aria-busy="files.isLoading">
    <FormField v-model="forecast" :options :label="t('forecast')" :hint required />
    <FilePicker :label="t('importForecast')" accept=".csv,.tsv,.txt,.xlsx,.xls" multiple compact @pick="take" />
  </div>
  <JobProgress
    v-if="importing.isRunning"
    :label="t('readingFile')"
    :fraction="importing.fraction"
    @cancel="importing.cancel"
  />
  <NoticeBar v-if="notes.length">
    <p v-for="(note, at) in notes" :key="at">{{ say(note) }}</p>
  </NoticeBar>
  <ErrorState :error="importing.error ?? files.error" />
  <p v-if="importing.error">
    <RouterLink to="/series">{{ t('settleFile') }}</RouterLink>
  </p>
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
