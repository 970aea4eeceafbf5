<script setup lang="ts">
import { computed, ref } from 'vue';
import type { BusEstimate, Estimate } from '../../../engine/estimation/estimate.ts';
import type { Site } from '../../../engine/site/schema.ts';
import type { PresentState } from '../../../main/service/live/presentState.ts';
import type { ChannelStatus } from '../../../main/service/live/status.ts';
import { limitLines, type Series } from '../../components/charts/series.ts';
import SeriesChart from '../../components/charts/SeriesChart.vue';
import { DataTable, NoticeBar, PanelCard, StatusBadge, type Column } from '../../components/index.ts';
import { formatNumber } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/meters.ts';
import { t as plan } from '../../locales/plan.ts';
import { useClock } from '../../stores/index.ts';
import { layOut } from '../diagram/layout.ts';
import { basisOf, busesOutside, formatUncertainty, SHOWN_SIGMAS } from './estimate.ts';

const props = defineProps<{ site: Site; estimate: Estimate; channels: ChannelStatus[]; now?: PresentState | null }>();

const clock = useClock();
const current = ref<number>();

/** As on the diagram, so that each lateral is one stretch of the curve however the site lists its buses. */
const places = computed(() => new Map(layOut(props.site.network).nodes.map(({ bus }, place) => [bus.id, place])));
const buses = computed(() =>
  props.estimate.buses.toSorted((a, b) => (places.value.get(a.id) ?? 0) - (places.value.get(b.id) ?? 0)),
);
const suspects = computed(() => new Map(props.estimate.suspects.map(({ channel, measured }) => [channel, measured])));
const readings = computed(() => {
  const used = new Set(props.estimate.used);
  return new Map(props.channels.flatMap(({ label, good }) => (used.has(label) ? [[label, good?.value]] : [])));
});
const outside = computed(() => busesOutside(props.now?.breaches ?? []));
const names = computed(() => new Map(props.site.network.buses.map(({ id, name }) => [id, name])));

const isSuspect = ({ id }: BusEstimate): boolean => suspects.value.has(`voltage:${id}`);
const measuredPu = ({ id }: BusEstimate): number | null | undefined =>
  suspects.value.get(`voltage:${id}`) ?? readings.value.get(`voltage:${id}`);

const busIds = computed(() => buses.value.map(({ id }) => String(id)));
const series = computed((): Series[] => {
  const offBy = (sigmas: number): (number | null)[] =>
    buses.value.map(({ voltagePu, sigmaPu }) => (voltagePu ? voltagePu + sigmas * sigmaPu : null));
  const read = (isDoubted: boolean): Series['values'] =>
    buses.value.map((bus) => (isSuspect(bus) === isDoubted ? measuredPu(bus) : null));
  const meters: Series[] = [
    { label: t('measured'), colour: 'load', type: 'points', values: read(false) },
    { label: t('suspect'), colour: 'alarm', type: 'points', values: read(true) },
  ];
  return [
    ...meters.filter(({ values }) => values.some(Number.isFinite)),
    { label: t('estimated'), colour: 'accent', values: offBy(0) },
    { label: t('atLeast'), colour: 'muted', dashed: true, values: offBy(-SHOWN_SIGMAS) },
    { label: t('atMost'), colour: 'muted', dashed: true, type: 'band', values: offBy(SHOWN_SIGMAS) },
  ];
});
const limits = computed(() => limitLines(props.site.voltageLimitsPu));

const columns = computed<Column<BusEstimate>[]>(() => [
  { label: common('bus'), text: ({ id }) => [id, names.value.get(id)].join(' ').trim() },
  { key: 'voltage', label: plan('voltage'), unit: 'pu', numeric: true, sortBy: ({ voltagePu }) => voltagePu },
  {
    label: t('uncertainty'),
    unit: 'pu',
    numeric: true,
    text: ({ voltagePu, sigmaPu }) => (voltagePu ? formatUncertainty(sigmaPu) : ''),
  },
  { key: 'measured', label: t('measured'), unit: 'pu', numeric: true, sortBy: measuredPu },
  { label: common('load'), unit: 'kW', numeric: true, text: ({ loadKw }) => formatNumber(loadKw) },
  { label: t('reactiveLoad'), unit: 'kvar', numeric: true, text: ({ loadKvar }) => formatNumber(loadKvar) },
]);
</script>

<template>
  <NoticeBar v-if="estimate.isCollapsed" tone="alarm">{{ t('isCollapsed') }}</NoticeBar>
  <NoticeBar v-else-if="now?.support === 'none'">{{ t('noVoltageMeter') }}</NoticeBar>
  <div class="columns">
    <SeriesChart
      :title="t('profile')"
      unit="pu"
      :digits="3"
      :height="260"
      :x="busIds"
      :x-label="common('bus')"
      :series
      :limits
      :current
      @pick="current = $event"
    >
      <p v-if="now" class="muted">{{ basisOf(now, clock.nowMs) }}</p>
    </SeriesChart>
    <PanelCard :title="t('byBus')">
      <DataTable
        :caption="t('byBus')"
        :columns
        :rows="buses"
        :current
        :max-height="290"
        @pick="(_, index) => (current = index)"
      >
        <template #voltage="{ row }">
          <StatusBadge v-if="!row.voltagePu" tone="alarm">{{ common('noSupply') }}</StatusBadge>
          <span v-else-if="outside.has(row.id)" class="alarm-text">◆ {{ formatNumber(row.voltagePu, 3) }}</span>
          <template v-else>{{ formatNumber(row.voltagePu, 3) }}</template>
        </template>
        <template #measured="{ row }">
          <StatusBadge v-if="isSuspect(row)" tone="warning">{{ t('suspect') }}</StatusBadge>
          {{ formatNumber(measuredPu(row), 3) }}
        </template>
      </DataTable>
      <p class="muted">{{ t('twoSigma') }}</p>
    </PanelCard>
  </div>
</template>
