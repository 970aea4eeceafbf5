<script setup lang="ts">
import { computed } from 'vue';
import { sum } from '../../../engine/common/numbers.ts';
import { withRole } from '../../../engine/devices/index.ts';
import type { ViolationKind } from '../../../engine/dispatch/schedule.ts';
import type { Site } from '../../../engine/site/schema.ts';
import type { PresentState } from '../../../main/service/live/presentState.ts';
import type { Tone } from '../../components/icons.ts';
import { LimitBar, StatTile } from '../../components/index.ts';
import { formatKw, formatNumber, formatPercent, formatPu, formatReserve } from '../../format.ts';
import { listOf } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/overview.ts';
import { t as plan } from '../../locales/plan.ts';
import { formatUncertainty } from '../live/estimate.ts';

const props = defineProps<{ site: Site; now: PresentState }>();

const period = computed(() => props.now.period);
const toneOf = (kind: ViolationKind): Tone =>
  props.now.breaches.some((one) => one.kind === kind) ? 'alarm' : 'normal';
const total = (devices: { id: string }[], key: 'kw' | 'availableKw'): number =>
  sum(devices.map(({ id }) => period.value.devices[id]?.[key] ?? 0));

const shiftableKw = computed(() => -total(withRole(props.site, 'consumer'), 'kw'));
const loadNote = computed(() =>
  [
    ...(shiftableKw.value >= 0.5 ? [t('ofItShiftable', { value: formatKw(shiftableKw.value) })] : []),
    ...(period.value.isCollapsed ? [] : [t('lossesAre', { value: formatKw(period.value.lossKw) })]),
  ].join(' · '),
);

const voltageNote = computed(() => {
  const { voltages } = props.now;
  const [min, max] = props.site.voltageLimitsPu;
  const uncertainty = voltages && formatUncertainty(Math.max(voltages.lowest.sigmaPu, voltages.highest.sigmaPu));
  return [uncertainty, plan('limitsAre', { min, max })].filter(Boolean).join(' · ');
});
const source = computed(() => {
  const { voltages, support, breaches } = props.now;
  if (!voltages) return undefined;
  const { id, voltagePu, sigmaPu } = voltages.source;
  const isOutside = breaches.some(({ kind, where }) => kind === 'voltage' && where === id);
  return {
    value: formatPu(voltagePu),
    note: support === 'none' ? t('notMeasured') : formatUncertainty(sigmaPu),
    tone: isOutside ? 'alarm' : 'normal',
  } as const;
});

/** More names than this would not fit the tile. */
const MOST_NAMED = 3;

function chargeSource(ids: string[]): string {
  const measured = props.now.measuredCharges;
  if (!measured.length) return t('chargeNotMeasured');
  const planned = ids.filter((id) => !measured.includes(id));
  return ids.length > MOST_NAMED
    ? t('chargeCountMeasured', { measured: measured.length, all: ids.length })
    : t('chargePartMeasured', { measured: listOf(measured), planned: listOf(planned) });
}

const isExporting = computed(() => period.value.gridKw <= -0.5);
const renewables = computed(() => withRole(props.site, 'renewable'));
const batteries = computed(() => {
  const stores = withRole(props.site, 'store');
  const storedKwh = sum(stores.map(({ id, energyKwh }) => energyKwh * (period.value.devices[id]?.soc ?? NaN)));
  const kw = total(stores, 'kw');
  const doing = Math.abs(kw) < 1 ? 'idle' : kw > 0 ? 'discharging' : 'charging';
  return {
    count: stores.length,
    soc: storedKwh / sum(stores.map(({ energyKwh }) => energyKwh)),
    note:
      props.now.source === 'measured' && !props.now.isChargeMeasured
        ? chargeSource(stores.map(({ id }) => id))
        : t(doing, { value: formatKw(Math.abs(kw)) }),
  };
});
</script>

<template>
  <StatTile
    :label="plan('voltage')"
    :value="
      period.isCollapsed
        ? plan('collapsed')
        : `${formatNumber(period.minVoltagePu, 3)}–${formatPu(period.maxVoltagePu)}`
    "
    :note="voltageNote"
    :tone="toneOf('voltage')"
  >
    <LimitBar
      :min="site.voltageLimitsPu[0]"
      :max="site.voltageLimitsPu[1]"
      :from="period.minVoltagePu"
      :to="period.maxVoltagePu"
    />
  </StatTile>
  <StatTile v-if="source" :label="t('sourceVoltage')" v-bind="source" />
  <StatTile
    :label="t(isExporting ? 'toGrid' : 'fromGrid')"
    :value="formatKw(Math.abs(period.gridKw))"
    :note="common('limitIs', { value: formatKw(isExporting ? site.grid.maxExportKw : site.grid.maxImportKw) })"
    :tone="toneOf('tieLine')"
  >
    <LimitBar :min="-site.grid.maxExportKw" :max="site.grid.maxImportKw" :from="0" :to="period.gridKw" />
  </StatTile>
  <StatTile :label="common('load')" :value="formatKw(period.loadKw + shiftableKw)" :note="loadNote" />
  <StatTile
    v-if="renewables.length"
    :label="t('renewables')"
    :value="formatKw(total(renewables, 'kw'))"
    :note="t('available', { value: formatKw(total(renewables, 'availableKw')) })"
  />
  <StatTile
    v-if="batteries.count"
    :label="t('batteries')"
    :value="formatPercent(batteries.soc)"
    :note="batteries.note"
  />
  <StatTile
    v-if="site.grid.reserveKw > 0"
    :label="t('reserve')"
    :value="formatReserve(period.reserveKw)"
    :note="t('required', { value: formatKw(site.grid.reserveKw) })"
    :tone="toneOf('reserve')"
  />
</template>
