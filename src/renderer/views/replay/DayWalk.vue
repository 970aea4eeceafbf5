<script setup lang="ts">
import { computed, useTemplateRef } from 'vue';
import type { Walkthrough } from '../../../engine/realtime/walkthrough.ts';
import type { Site } from '../../../engine/site/schema.ts';
import type { Series } from '../../components/charts/series.ts';
import TimeChart from '../../components/charts/TimeChart.vue';
import { EmptyState, NoticeBar, PanelCard } from '../../components/index.ts';
import { formatPercent, formatTime } from '../../format.ts';
import { listOf } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/replay.ts';
import { useCursor } from '../../stores/index.ts';
import DecisionCard from './DecisionCard.vue';
import ForecastChart from './ForecastChart.vue';
import PlanChange from './PlanChange.vue';
import PlayBar from './PlayBar.vue';
import RealisedDay from './RealisedDay.vue';

const props = defineProps<{ walk: Walkthrough; site: Site; gamma: number; isBusy: boolean }>();
const emit = defineEmits<{ correct: [timeMs: number] }>();

const cursor = useCursor();
const player = useTemplateRef('player');
const at = computed(() => cursor.indexIn(props.walk.timesMs));
const lastTest = computed(() => props.walk.steps.findLastIndex(({ period }) => period <= at.value));
const corrected = computed(() => props.walk.steps.filter(({ plans }) => plans));
const lastCorrected = computed(() => corrected.value.findLast(({ period }) => period <= at.value));
const failures = computed(() => props.walk.replay.corrections.filter(({ outcome }) => outcome === 'failed'));

const deviations = computed<Series[]>(() => {
  const { steps, timesMs, replay } = props.walk;
  const tests = timesMs.map((_, quarter) => steps.findLastIndex(({ period }) => period <= quarter));
  const values = tests.map((test) => (test <= lastTest.value ? 100 * replay.corrections[test].deviation : null));
  return [{ label: t('deviation'), colour: 'accent', type: 'step', values }];
});

function correctNow(): void {
  player.value?.pause();
  const timeMs = (cursor.timeMs = props.walk.timesMs[at.value]);
  if (!props.isBusy) emit('correct', timeMs);
}
</script>

<template>
  <NoticeBar v-if="failures.length" tone="warning">
    {{ t('failures', { count: failures.length, times: listOf(failures.map(({ time }) => formatTime(time))) }) }}
  </NoticeBar>
  <PlayBar ref="player" :times-ms="walk.timesMs" :corrected-periods="corrected.map(({ period }) => period)">
    <button v-if="walk.steps.length" type="button" :aria-disabled="isBusy" @click="correctNow">
      {{ common('correctNow') }}
    </button>
  </PlayBar>
  <div class="thirds">
    <ForecastChart v-for="total in walk.totals" :key="total.kind" :walk :total :at />
  </div>
  <div v-if="walk.steps.length" class="thirds">
    <TimeChart
      :title="t('deviationTitle')"
      unit="%"
      :digits="1"
      :min="0"
      :times-ms="walk.timesMs"
      :series="deviations"
      :limits="[{ label: `γ = ${formatPercent(gamma, 1)}`, value: 100 * gamma }]"
    />
    <DecisionCard :test="walk.replay.corrections[lastTest]" />
    <PlanChange
      v-if="lastCorrected?.plans"
      :site
      :times-ms="walk.timesMs"
      :period="lastCorrected.period"
      :plans="lastCorrected.plans"
    />
    <PanelCard v-else><EmptyState :title="t('noCorrection')" :advice="t('noCorrectionAdvice')" /></PanelCard>
  </div>
  <p v-else class="muted">{{ t('noTests') }}</p>
  <RealisedDay :site :replay="walk.replay" />
</template>

<style scoped>
.thirds {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(300px, 1fr));
  gap: var(--gap);
}
</style>
