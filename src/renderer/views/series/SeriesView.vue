<script setup lang="ts">
import { computed, ref, watchEffect } from 'vue';
import { useRoute, useRouter } from 'vue-router';
import { addDays } from '../../../engine/common/time.ts';
import { ErrorState, FilePicker, LoadingState, NoticeBar, PageFrame, TabBar } from '../../components/index.ts';
import { areFieldsValid } from '../../components/typed/validity.ts';
import { formatDay } from '../../format.ts';
import { sentences } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t as dayAhead } from '../../locales/dayAhead.ts';
import { t } from '../../locales/series.ts';
import { useCursor } from '../../stores/index.ts';
import FileCard from './FileCard.vue';
import SeriesMapping from './SeriesMapping.vue';
import SeriesResult from './SeriesResult.vue';
import StoredSeries from './StoredSeries.vue';
import { useSeriesImport } from './useSeriesImport.ts';
import WeatherImport from './WeatherImport.vue';
import { faultText } from './wording.ts';

const ACCEPTED = '.csv,.tsv,.txt,.xlsx,.xlsm,.xls';

const { kind, files, preview, stored, reading, storing, add, remove, forget, setSettings, setSeries, store } =
  useSeriesImport();
const [cursor, router] = [useCursor(), useRouter()];

const tabs = computed(() => [
  ...t.options('forecast', 'actuals'),
  { value: 'weather' as const, label: dayAhead('weather') },
]);
const tab = ref<(typeof tabs.value)[number]['value']>(useRoute().query.kind === 'actuals' ? 'actuals' : 'forecast');
watchEffect(() => {
  if (tab.value !== 'weather') kind.value = tab.value;
});
const tomorrow = computed(() => addDays(cursor.today, 1));
const days = computed(() => preview.value?.result?.completeDays ?? []);
const areFilesRead = computed(() => preview.value?.files.every(({ faults }) => !faults.length));
/** The first day that is not over, else the first of all. */
const nextDay = computed(
  () => stored.value?.completeDays.find((day) => day >= cursor.today) ?? stored.value?.completeDays[0] ?? '',
);

const isRemembered = (index: number): boolean =>
  !files.value[index].settings && Object.keys(preview.value?.files[index]?.series ?? {}).length > 0;

function goTo(screen: string, day: string): void {
  cursor.day = day;
  void router.push(screen);
}
</script>

<template>
  <PageFrame :title="t('title')" :lead="t('lead')">
    <template v-if="files.length && tab !== 'weather'" #actions>
      <FilePicker :label="t('addFile')" :accept="ACCEPTED" multiple compact @pick="add" />
      <button
        type="button"
        class="primary"
        :disabled="!days.length || reading.isRunning || storing.isRunning"
        @click="areFieldsValid() && store()"
      >
        {{ t(kind === 'forecast' ? 'storeForecast' : 'storeActuals') }}
      </button>
    </template>
    <TabBar v-model="tab" :label="t('kind')" :tabs />

    <NoticeBar v-if="stored && tab !== 'weather'" :title="t('done', { name: stored.name })">
      <p>{{ t('doneAdvice') }}</p>
      <template #actions>
        <button v-if="stored.kind === 'forecast'" type="button" class="primary" @click="goTo('/dispatch', nextDay)">
          {{ t('plan', { day: formatDay(nextDay) }) }}
        </button>
        <template v-else>
          <button type="button" @click="goTo('/replay', nextDay)">
            {{ t('replay', { day: formatDay(nextDay) }) }}
          </button>
          <button type="button" class="primary" @click="goTo('/dispatch?plan', tomorrow)">
            {{ t('planTomorrow') }}
          </button>
        </template>
      </template>
    </NoticeBar>

    <WeatherImport v-if="tab === 'weather'" :accept="ACCEPTED" />
    <template v-else-if="!files.length">
      <FilePicker :label="common('chooseFiles')" :accept="ACCEPTED" multiple @pick="add" />
      <p class="muted">{{ sentences(t('separateFiles'), kind === 'actuals' && t('actualsUse')) }}</p>
      <StoredSeries :kind />
    </template>
    <div v-else class="stack" :aria-busy="reading.isRunning || storing.isRunning">
      <ErrorState :error="reading.error ?? storing.error" />
      <FileCard
        v-for="(file, index) in files"
        :key="`${index} ${file.name}`"
        :name="file.name"
        :file="preview?.files[index]"
        :series-faults="preview?.series.flatMap((one) => (one.file === index ? one.faults : [])) ?? []"
        :is-remembered="isRemembered(index)"
        @change="setSettings(index, $event)"
        @forget="forget(index)"
        @remove="remove(index)"
      />
      <LoadingState v-if="!preview && reading.isRunning" />
      <SeriesMapping
        v-if="preview && areFilesRead"
        :preview
        :file-names="files.map(({ name }) => name)"
        @change="setSeries"
      />
      <NoticeBar v-if="preview?.faults.length" tone="alarm" :title="t('notStorable')">
        <p v-for="(fault, at) in preview.faults.slice(0, 8)" :key="at">{{ faultText(fault) }}</p>
      </NoticeBar>
      <template v-if="preview?.result">
        <NoticeBar tone="normal">{{
          t('completeDays', { count: days.length, first: days[0], last: days[days.length - 1] })
        }}</NoticeBar>
        <SeriesResult :result="preview.result" />
      </template>
    </div>
  </PageFrame>
</template>
