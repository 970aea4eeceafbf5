<script setup lang="ts">
import { computed, ref } from 'vue';
import type { Trace, WalkStep } from '../../../engine/realtime/walkthrough.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { limitLines, type Series } from '../../components/charts/series.ts';
import TimeChart from '../../components/charts/TimeChart.vue';
import { FormField } from '../../components/index.ts';
import { devicesOf } from '../../../engine/devices/index.ts';
import { formatTime, solvedPu } from '../../format.ts';
import { t } from '../../locales/replay.ts';

const props = defineProps<{
  site: Site;
  timesMs: readonly number[];
  period: number;
  plans: NonNullable<WalkStep['plans']>;
}>();

interface Curve {
  value: string;
  label: string;
  unit: string;
  limit?: number;
  valuesIn: (trace: Trace) => (number | undefined)[];
}

const curves = computed<Curve[]>(() => {
  const network = (key: Exclude<keyof Trace, 'devices'>, unit: string, limit?: number): Curve => ({
    value: key,
    label: t(key),
    unit,
    limit,
    valuesIn: (trace) => (unit === 'pu' ? trace[key].map(solvedPu) : trace[key]),
  });
  const device = (id: string, quantity: 'kw' | 'kvar', unit: string): Curve => ({
    value: `${quantity} ${id}`,
    label: `${id} (${unit})`,
    unit,
    valuesIn: (trace) => trace.devices[id][quantity],
  });
  const [minPu, maxPu] = props.site.voltageLimitsPu;
  return [
    network('gridKw', 'kW'),
    network('minVoltagePu', 'pu', minPu),
    network('maxVoltagePu', 'pu', maxPu),
    ...devicesOf(props.site)
      .filter(({ id }) => id in props.plans.after.devices)
      .flatMap(({ id, hasKw, hasKvar }) => [
        ...(hasKw ? [device(id, 'kw', 'kW')] : []),
        ...(hasKvar ? [device(id, 'kvar', 'kvar')] : []),
      ]),
  ];
});

const wanted = ref('gridKw');
const curve = computed(() => curves.value.find(({ value }) => value === wanted.value) ?? curves.value[0]);

const series = computed<Series[]>(() => {
  const overDay = (trace: Trace) => {
    const values = curve.value.valuesIn(trace);
    return props.timesMs.map((_, period) => values[period - props.period] ?? null);
  };
  return [
    { label: t('after'), colour: 'accent', type: 'step', values: overDay(props.plans.after) },
    { label: t('before'), colour: 'muted', type: 'step', dashed: true, values: overDay(props.plans.before) },
  ];
});
const limits = computed(() => limitLines(curve.value.limit ? [curve.value.limit] : []));
</script>

<template>
  <TimeChart
    :title="t('planAround', { time: formatTime(timesMs[period]) })"
    :unit="curve.unit"
    :digits="curve.unit === 'pu' ? 3 : 0"
    :height="150"
    :times-ms="timesMs"
    :series
    :limits
  >
    <FormField
      :model-value="curve.value"
      :label="t('show')"
      hide-label
      :options="curves"
      @update:model-value="wanted = $event ?? wanted"
    />
  </TimeChart>
</template>
