<script setup lang="ts">
import { computed } from 'vue';
import { PROOF_WORDS } from '../../../engine/history/proof.ts';
import type { SolverComparison, SolverResult } from '../../../main/service/studies/solvers.ts';
import type { Series } from '../../components/charts/series.ts';
import SeriesChart from '../../components/charts/SeriesChart.vue';
import TimeChart from '../../components/charts/TimeChart.vue';
import { DataTable, NoticeBar, PanelCard, type Column } from '../../components/index.ts';
import FallbackNotice from '../../components/schedule/FallbackNotice.vue';
import { statusOf } from '../../components/schedule/proof.ts';
import { forecastNameOf } from '../../components/schedule/wording.ts';
import {
  formatDay,
  formatDuration,
  formatMoney,
  formatPercent,
  formatSolvedPu,
  formatWithUnit,
  isUsefulGap,
  shareOf,
  siteLocale,
} from '../../format.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/solvers.ts';

const { comparison } = defineProps<{ comparison: SolverComparison }>();

type Row = [label: string, text: (result: SolverResult) => string];

function aboveExact(result: SolverResult): string {
  const { exact } = comparison;
  const isComparable = result !== exact && result.status !== 'violated' && exact.status !== 'violated';
  return formatPercent(isComparable ? shareOf(result.objective - exact.objective, exact.objective) : null, 3);
}

const isWasteFree = computed(() => [comparison.exact, comparison.bat].some((one) => one.wasteFreeGap !== undefined));
const boundLabel = computed(() => (isWasteFree.value ? t('boundWithWaste') : common('lowerBound')));
const gapText = (gap?: number): string => formatPercent(isUsefulGap(gap) ? gap : null, 3);
const gapRows = computed<Row[]>(() =>
  isWasteFree.value
    ? [
        [say(PROOF_WORDS.wasteFreeGap), ({ wasteFreeGap }) => gapText(wasteFreeGap)],
        [say(PROOF_WORDS.wastePenalty), ({ wastePenalty }) => formatMoney(wastePenalty)],
        [say(PROOF_WORDS.bareGap), ({ gap }) => gapText(gap)],
      ]
    : [[t('gap'), ({ gap }) => gapText(gap)]],
);

const rows = computed<Row[]>(() => [
  [common('status'), statusOf],
  [common('objective'), ({ objective }) => formatMoney(objective)],
  [t('aboveExact'), aboveExact],
  [boundLabel.value, ({ lowerBound, gap }) => formatMoney(isUsefulGap(gap) ? lowerBound : null)],
  ...gapRows.value,
  [
    t('time'),
    ({ solveMs, timedOut }) => (timedOut ? t('timedOut', { time: formatDuration(solveMs) }) : formatDuration(solveMs)),
  ],
  [common('cost'), ({ cost }) => formatMoney(cost)],
  [common('losses'), ({ lossKwh }) => formatWithUnit(lossKwh, 'kWh')],
  [common('lowestVoltage'), ({ minVoltagePu }) => formatSolvedPu(minVoltagePu)],
]);
const columns = computed<Column<Row>[]>(() => [
  { label: common('figure'), text: ([label]) => label },
  { label: t('exact'), numeric: true, text: ([, text]) => text(comparison.exact) },
  { label: t('bat'), numeric: true, text: ([, text]) => text(comparison.bat) },
]);

const points = computed(() => comparison.bat.convergence ?? []);
const convergence = computed<Series[]>(() => {
  const where = (isFeasible: boolean): (number | null)[] =>
    points.value.map((point) => (point.isFeasible === isFeasible ? point.objective : null));
  const { lowerBound, gap } = comparison.exact;
  const bound: Series = {
    label: boundLabel.value,
    colour: 'price',
    dashed: true,
    values: points.value.map(() => lowerBound),
  };
  return [
    { label: t('holding'), colour: 'accent', values: where(true) },
    { label: t('notHolding'), colour: 'muted', values: where(false) },
    ...(isUsefulGap(gap) ? [bound] : []),
  ];
});
const imports = computed<Series[]>(() => [
  { label: t('exact'), colour: 'muted', dashed: true, values: comparison.exact.gridKw },
  { label: t('bat'), colour: 'accent', values: comparison.bat.gridKw },
]);
</script>

<template>
  <NoticeBar tone="notLive" :title="common('studyOnly')">
    {{
      t(comparison.isSynthetic ? 'madeFromSynthetic' : 'madeFrom', {
        day: formatDay(comparison.day),
        name: forecastNameOf(comparison),
      })
    }}
  </NoticeBar>
  <FallbackNotice :of="t('exact')" :fallbacks="comparison.exact.fallbacks" />
  <FallbackNotice :of="t('bat')" :fallbacks="comparison.bat.fallbacks" />
  <div class="columns">
    <PanelCard :title="t('results')">
      <DataTable :caption="t('results')" :columns :rows :sortable="false" />
      <p v-if="isWasteFree" class="muted">{{ say(PROOF_WORDS.whyWasteFree) }}</p>
    </PanelCard>
    <SeriesChart
      :title="t('convergence')"
      :unit="siteLocale.currency"
      :digits="2"
      :x="points.map(({ iteration }) => iteration)"
      :x-label="t('iteration')"
      :series="convergence"
    />
  </div>
  <TimeChart :title="common('gridPower')" unit="kW" :times-ms="comparison.timesMs" :series="imports" />
</template>
