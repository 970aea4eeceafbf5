<script setup lang="ts">
import { computed } from 'vue';
import { useQuery } from '../../client/useQuery.ts';
import { limitLines, type Series } from '../../components/charts/series.ts';
import TimeChart from '../../components/charts/TimeChart.vue';
import { PanelCard, StatusBadge } from '../../components/index.ts';
import type { Device } from '../../../engine/devices/kind.ts';
import { formatKvar, formatKw, formatMoney, formatWithUnit } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/diagram.ts';
import { t as plan } from '../../locales/plan.ts';
import { formatUncertainty } from '../live/estimate.ts';
import BackButton from './BackButton.vue';
import { limitReasons, voltageReason } from './busReasons.ts';
import type { FeederDay } from './feederDay.ts';
import type { Node } from './layout.ts';
import MarkLists from './MarkLists.vue';
import type { Marks, Selection } from './marks.ts';
import type { Snapshot } from './snapshot.ts';
import { basisWord, flowFacts } from './wording.ts';

const props = defineProps<{
  node: Node;
  devices: Device[];
  snapshot: Snapshot;
  marks: Marks;
  day?: FeederDay;
  at: number;
}>();
const selection = defineModel<Selection>();

// After a correction, the periods of a day come from several schedules.
const solvedIn = (): { scheduleId: number } | undefined =>
  props.day && { scheduleId: props.day.periods[props.at].scheduleId };
const solved = useQuery('schedules.get', solvedIn);
const prices = useQuery('schedules.prices', solvedIn);

const own = computed(() => props.devices.filter(({ bus }) => bus === props.node.bus.id));
const state = computed(() => props.snapshot.bus(props.node));
const flow = computed(() => props.snapshot.flow(props.node));
const facts = computed(() => {
  const { bus } = props.node;
  const { voltagePu, sigmaPu } = state.value;
  const uncertainty = sigmaPu === undefined ? '' : ` ${formatUncertainty(sigmaPu)}`;
  return [
    [
      plan('voltage'),
      voltagePu &&
        `${formatWithUnit(voltagePu, 'pu', 4)}${uncertainty}, ${formatWithUnit(voltagePu * bus.kv, 'kV', 2)}`,
    ],
    [t('level'), !voltagePu && `${bus.kv} kV`],
    [t('nominalLoad'), (bus.loadKw || bus.loadKvar) && `${formatKw(bus.loadKw)}, ${formatKvar(bus.loadKvar)}`],
    ...flowFacts(props.snapshot, props.node),
  ].filter(([, value]) => value);
});

const reasons = computed(() => {
  const { day, node, at, snapshot } = props;
  if (!snapshot.period || state.value.isUnfed) return [];
  if (!day) return [voltageReason(snapshot, node)].filter(Boolean);
  const { scheduleId, pricePerKwh } = day.periods[at];
  const isCurrent = solved.data?.summary.id === scheduleId && !prices.isLoading;
  const schedule = isCurrent ? solved.data?.schedule : undefined;
  const row = schedule?.periods.findLastIndex(({ time }) => Date.parse(time) <= day.timesMs[at]) ?? -1;
  const price = prices.data?.perKwh[row]?.[prices.data.busIds.indexOf(node.bus.id)];
  return [
    ...(schedule && row >= 0 ? limitReasons(schedule, node, schedule.periods[row].time) : []),
    voltageReason(snapshot, node),
    price !== undefined && t('marginal', { price: formatMoney(price, 3), tariff: formatMoney(pricePerKwh, 3) }),
  ].filter(Boolean);
});

const series = computed<Series[]>(() => {
  const { day, node } = props;
  const over = (read: (one: Snapshot) => number | undefined): (number | undefined)[] => day?.snapshots.map(read) ?? [];
  const voltage: Series = { label: plan('voltage'), colour: 'accent', values: over((one) => one.bus(node).voltagePu) };
  const inflow: Series = {
    label: t('inflow'),
    colour: 'muted',
    dashed: true,
    rightUnit: 'kW',
    digits: 0,
    values: over((one) => one.flow(node)?.kw),
  };
  return node.feed ? [voltage, inflow] : [voltage];
});
const limits = computed(() => (props.node.feed && props.day ? limitLines(props.day.site.voltageLimitsPu) : []));
</script>

<template>
  <PanelCard
    :title="plan('busNumber', { id: String(node.bus.id) })"
    :note="[node.bus.name, basisWord(snapshot)].filter(Boolean).join(' · ')"
  >
    <template #actions>
      <StatusBadge v-if="state.isUnfed" tone="alarm">{{ common('noSupply') }}</StatusBadge>
      <StatusBadge v-if="state.outside" tone="alarm">{{ t('outside') }}</StatusBadge>
      <StatusBadge v-if="flow?.isOverloaded" tone="alarm">{{ t('overloaded') }}</StatusBadge>
      <BackButton @click="selection = undefined" />
    </template>
    <dl class="facts">
      <template v-for="([label, value], at) in facts" :key="at">
        <dt>{{ label }}</dt>
        <dd>{{ value }}</dd>
      </template>
    </dl>
    <div v-if="own.length" class="row">
      <button
        v-for="{ id, bus } in own"
        :key="id"
        type="button"
        class="small"
        @click="selection = { busId: bus, deviceId: id }"
      >
        {{ id }}
      </button>
    </div>
    <MarkLists :marks />
    <h3 v-if="reasons.length">{{ t('why') }}</h3>
    <p v-for="(reason, at) in reasons" :key="at">{{ reason }}</p>
  </PanelCard>
  <TimeChart
    v-if="day"
    :title="t('itsDay')"
    unit="pu"
    :digits="3"
    :height="140"
    :times-ms="day.timesMs"
    :series
    :limits
  />
</template>
