<script setup lang="ts">
import { computed } from 'vue';
import { sum } from '../../../engine/common/numbers.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { devicesOf } from '../../../engine/devices/index.ts';
import { earnedPerKwh, showsExportPrice } from '../../../engine/site/tariff.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/plan.ts';
import type { Series } from '../charts/series.ts';
import TimeChart from '../charts/TimeChart.vue';
import { slotsOf, stackByKind, type AnyPeriod } from './periods.ts';

const props = defineProps<{ site: Site; periods: readonly AnyPeriod[]; title?: string }>();

const slots = computed(() => slotsOf(props.periods));
const series = computed<Series[]>(() => {
  const { site } = props;
  const { periods } = slots.value;
  const fixedKw = sum(site.network.buses.map((bus) => bus.generationKw ?? 0));
  const fixed: Series = {
    label: t('fixedGeneration'),
    colour: 'muted',
    type: 'bar',
    values: periods.map(() => fixedKw),
  };
  const price = { colour: 'price', type: 'step', rightUnit: `${site.currency}/kWh`, digits: 3 } as const;
  const earned = periods.map((period) => earnedPerKwh(site.grid, period));
  const devices = devicesOf(site).filter(({ hasKw }) => hasKw);
  return [
    ...(fixedKw ? [fixed] : []),
    ...stackByKind(devices, periods, 'kw'),
    { label: common('grid'), colour: 'grid', type: 'bar', values: periods.map(({ gridKw }) => gridKw) },
    { label: common('load'), colour: 'load', type: 'step', values: periods.map(({ loadKw }) => loadKw) },
    { ...price, label: common('price'), dashed: true, values: periods.map(({ pricePerKwh }) => pricePerKwh) },
    ...(showsExportPrice(site.grid, periods) ? [{ ...price, label: t('exportPrice'), values: earned }] : []),
  ];
});
</script>

<template>
  <TimeChart :title="title ?? t('activePower')" unit="kW" :times-ms="slots.timesMs" :series>
    <template #actions><slot name="actions" /></template>
    <slot />
  </TimeChart>
</template>
