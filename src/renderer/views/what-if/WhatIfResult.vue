<script setup lang="ts">
import { computed } from 'vue';
import { MINUTE_MS } from '../../../engine/common/time.ts';
import type { Site } from '../../../engine/site/schema.ts';
import type { WhatIf } from '../../../main/service/studies/whatIf.ts';
import { limitLines, type Series } from '../../components/charts/series.ts';
import TimeChart from '../../components/charts/TimeChart.vue';
import { NoticeBar, StatTile } from '../../components/index.ts';
import DispatchChart from '../../components/plan/DispatchChart.vue';
import { formatSpan } from '../../components/plan/periods.ts';
import ViolationList from '../../components/plan/ViolationList.vue';
import FallbackNotice from '../../components/schedule/FallbackNotice.vue';
import { peakLineOf } from '../../components/schedule/peak.ts';
import { statusOf } from '../../components/schedule/proof.ts';
import WasteNote from '../../components/schedule/WasteNote.vue';
import {
  formatDuration,
  formatKw,
  formatMoney,
  formatPercent,
  formatPu,
  formatSolvedPu,
  isUsefulGap,
  signed,
  solvedPu,
} from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t as weighing } from '../../locales/weighing.ts';
import { t } from '../../locales/whatIf.ts';

const { result } = defineProps<{ site: Site; result: WhatIf }>();

const timesMs = computed(() => result.rows.map(({ timeMs }) => timeMs));

function tileOf(label: string, before: number, after: number, format: (value: number) => string) {
  const change = format(after - before);
  const isSame = change === format(0);
  const note = isSame ? t('unchanged') : t('against', { change: signed(change), before: format(before) });
  return { label, value: format(after), note };
}

const tiles = computed(() => {
  const { rows, totals, peak } = result;
  const last = rows[rows.length - 1];
  const tile = (label: string, key: keyof typeof totals.a, format: (value: number) => string) => {
    if (key !== 'cost' && !(solvedPu(totals.a[key]) && solvedPu(totals.b[key])))
      return { label, value: formatSolvedPu(totals.b[key]) };
    return tileOf(label, totals.a[key], totals.b[key], format);
  };
  const span = formatSpan(rows[0].timeMs, last.timeMs + last.minutes * MINUTE_MS);
  return [
    tile(t('costOver', { span }), 'cost', (amount) => formatMoney(amount, Math.abs(totals.a.cost) < 1000 ? 2 : 0)),
    ...(peak
      ? [
          tileOf(weighing('chargeWithin'), peak.a.charge, peak.b.charge, (amount) => formatMoney(amount, 0)),
          tileOf(weighing('monthPeak'), peak.a.peakKw, peak.b.peakKw, formatKw),
        ]
      : []),
    tile(common('lowestVoltage'), 'minVoltagePu', formatPu),
    tile(common('highestVoltage'), 'maxVoltagePu', formatPu),
  ];
});
const solveNote = computed(() => {
  const time = formatDuration(result.solveMs);
  if (isUsefulGap(result.wasteFreeGap))
    return t('solvedWithoutWaste', { time, gap: formatPercent(result.wasteFreeGap, 2) });
  return isUsefulGap(result.gap)
    ? t('solvedWithGap', { time, gap: formatPercent(result.gap, 2) })
    : t('solvedIn', { time });
});

function line(side: 'a' | 'b', key: 'gridKw' | 'minVoltagePu' | 'maxVoltagePu', label: string): Series {
  // A period with no power flow has no voltage to draw.
  const values = result.rows.map((row) => (row[side]?.maxVoltagePu ? row[side][key] : null));
  return { label, values, colour: side === 'a' ? 'muted' : 'accent', dashed: side === 'a' };
}
const voltages = computed(() => [
  line('b', 'minVoltagePu', t('lowest')),
  { ...line('b', 'maxVoltagePu', t('highest')), type: 'band' as const },
  line('a', 'minVoltagePu', t('planLowest')),
  line('a', 'maxVoltagePu', t('planHighest')),
]);
const imports = computed(() => [
  line('b', 'gridKw', t('whatIf')),
  line('a', 'gridKw', t('plan')),
  ...peakLineOf(result),
]);
const limits = computed(() => limitLines(result.voltageLimitsPu));
</script>

<template>
  <div class="tiles">
    <StatTile
      :label="common('status')"
      :value="statusOf(result)"
      :note="solveNote"
      :tone="result.status === 'violated' ? 'warning' : 'normal'"
    />
    <StatTile v-for="tile in tiles" :key="tile.label" v-bind="tile" />
  </div>
  <WasteNote :proof="result" :currency="site.currency" />
  <FallbackNotice :fallbacks="result.fallbacks" />
  <div class="columns">
    <TimeChart :title="common('voltageBand')" unit="pu" :digits="3" :times-ms :series="voltages" :limits />
    <TimeChart :title="common('gridPower')" unit="kW" :times-ms :series="imports" />
  </div>
  <NoticeBar v-if="result.violations" tone="warning" :title="t('cannotHold')">
    <ViolationList :violations="result.violations" />
  </NoticeBar>
  <DispatchChart :site :periods="result.periods" />
</template>

<style scoped>
/* Six tiles make two even rows. */
.tiles:has(> :nth-child(6)) > * {
  flex-basis: 30%;
}
</style>
