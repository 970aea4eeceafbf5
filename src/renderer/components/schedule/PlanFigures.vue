<script setup lang="ts">
import { computed } from 'vue';
import { sum } from '../../../engine/common/numbers.ts';
import { isOptimalWithoutWaste } from '../../../engine/history/proof.ts';
import type { TimelinePeriod } from '../../../engine/history/timeline.ts';
import { withRole } from '../../../engine/devices/index.ts';
import { formatKw, formatNumber, formatPercent, formatTime, formatWithUnit } from '../../format.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/plan.ts';
import { NoticeBar, StatTile } from '../index.ts';
import { statusOf } from './proof.ts';
import type { ScheduleDetail } from './useDayVersions.ts';
import WasteNote from './WasteNote.vue';

const props = defineProps<{ detail: ScheduleDetail }>();

const energyKwh = (kwOf: (period: TimelinePeriod) => number): number =>
  sum(props.detail.timeline.map((period) => (kwOf(period) * period.minutes) / 60));
const formatKwh = (kwh: number): string => formatWithUnit(kwh, 'kWh');

const loadKwh = computed(() => {
  const consumers = withRole(props.detail.site, 'consumer');
  return energyKwh(({ loadKw, devices }) => loadKw - sum(consumers.map(({ id }) => devices[id]?.kw ?? 0)));
});
const proof = computed(() => {
  const { status, timedOut, solver } = props.detail.schedule;
  if (solver === 'none') return t('held');
  if (status === 'violated') return t('leastViolating');
  if (isOptimalWithoutWaste(props.detail.schedule)) return t('cheapestWithoutWaste');
  return t(status === 'optimal' ? 'cheapest' : timedOut ? 'timedOut' : 'notProved');
});
const broken = computed(() => new Set(props.detail.schedule.violations?.map(({ kind }) => kind)));
const tieLine = computed(() => {
  const { schedule, timeline, totals, site } = props.detail;
  const sides = new Set(schedule.violations?.flatMap(({ kind, side }) => (kind === 'tieLine' ? [side] : [])));
  const peakKw = (sign: number): number => Math.max(0, ...timeline.map(({ gridKw }) => sign * gridKw));
  return sides.has('min') && !sides.has('max')
    ? { label: t('energyExported'), kwh: totals.exportKwh, peakKw: peakKw(-1), limitKw: site.grid.maxExportKw }
    : { label: common('energyBought'), kwh: totals.importKwh, peakKw: peakKw(1), limitKw: site.grid.maxImportKw };
});
const demand = computed(() => {
  const { site, schedule, timeline, summary, tariff } = props.detail;
  if (!site.grid.demandCharge) return undefined;
  const peakKw = Math.max(0, ...schedule.periods.map(({ gridKw }) => gridKw));
  const isWholeDay = schedule.periods.length === timeline.length;
  return {
    label: isWholeDay ? common('demandCharge') : t('chargeAhead', { time: formatTime(summary.startMs) }),
    value: formatWithUnit(schedule.costTerms.demandCharge ?? 0, site.currency, 2),
    note: t('peakAgainstMonth', { peak: formatNumber(peakKw), soFar: formatKw(tariff.peakSoFarKw) }),
  };
});
const voltage = computed(() => {
  const { timeline, totals } = props.detail;
  if (timeline.some(({ isCollapsed }) => isCollapsed)) return t('collapsed');
  return `${formatNumber(totals.minVoltagePu, 3)}–${formatWithUnit(totals.maxVoltagePu, 'pu', 3)}`;
});
const renewables = computed(() => {
  const units = withRole(props.detail.site, 'renewable');
  const total = (key: 'kw' | 'availableKw'): number =>
    energyKwh(({ devices }) => sum(units.map(({ id }) => devices[id]?.[key] ?? 0)));
  return { usedKwh: total('kw'), availableKwh: total('availableKw') };
});
</script>

<template>
  <div class="tiles one-row">
    <StatTile
      class="wordy"
      :label="common('status')"
      :value="statusOf(detail.schedule)"
      :note="proof"
      :tone="detail.schedule.status === 'violated' ? 'alarm' : 'normal'"
    />
    <StatTile
      :label="t('dayCost')"
      :value="formatWithUnit(detail.summary.dayCost, detail.site.currency, 2)"
      :note="
        loadKwh >= 1
          ? t('perKwhServed', { value: formatWithUnit(detail.summary.dayCost / loadKwh, detail.site.currency, 3) })
          : undefined
      "
    />
    <StatTile v-if="demand" v-bind="demand" />
    <StatTile
      :label="tieLine.label"
      :value="formatKwh(tieLine.kwh)"
      :note="t('peakOfLimit', { peak: formatNumber(tieLine.peakKw), limit: formatKw(tieLine.limitKw) })"
      :tone="broken.has('tieLine') ? 'alarm' : 'normal'"
    />
    <StatTile
      :label="common('losses')"
      :value="formatKwh(detail.totals.lossKwh)"
      :note="loadKwh >= 1 ? t('ofLoad', { share: formatPercent(detail.totals.lossKwh / loadKwh, 1) }) : undefined"
    />
    <StatTile
      :label="t('voltage')"
      :value="voltage"
      :note="t('limitsAre', { min: detail.site.voltageLimitsPu[0], max: detail.site.voltageLimitsPu[1] })"
      :tone="broken.has('voltage') ? 'alarm' : 'normal'"
    />
    <StatTile
      v-if="renewables.availableKwh > 0"
      :label="t('renewablesUsed')"
      :value="formatPercent(renewables.usedKwh / renewables.availableKwh, 1)"
      :note="t('curtailed', { energy: formatKwh(Math.max(0, renewables.availableKwh - renewables.usedKwh)) })"
    />
  </div>
  <p v-if="detail.tariff.entry" class="muted">{{ say(detail.tariff.entry) }}</p>
  <NoticeBar v-if="detail.tariff.feedInNote">{{ say(detail.tariff.feedInNote) }}</NoticeBar>
  <WasteNote :proof="detail.schedule" :currency="detail.site.currency" />
</template>

<style scoped>
/* The status has the room that is left, and its note wraps, so that the last tile keeps its place in the row. */
.tiles > :first-child {
  flex: 20 0 140px;
}

.tiles > :first-child :deep(.note) {
  contain: inline-size;
}
</style>
