<script setup lang="ts">
import { computed, ref, useTemplateRef } from 'vue';
import { DataTable, PanelCard, TableToggle, type Column } from '../../components/index.ts';
import { formatNumber } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/diagram.ts';
import { t as meters } from '../../locales/meters.ts';
import { t as plan } from '../../locales/plan.ts';
import { SHOWN_SIGMAS } from '../live/estimate.ts';
import type { FeederDay } from './feederDay.ts';
import type { Group } from './feeders.ts';
import { runThrough, type Layout, type Node } from './layout.ts';
import { isAmiss, type Marks, type Selection } from './marks.ts';
import { paintProfile } from './paintProfile.ts';
import { leastBy, marginPu, type Snapshot } from './snapshot.ts';
import { useCanvas } from './useCanvas.ts';
import type { Point } from './viewport.ts';
import VoltageKey from './VoltageKey.vue';
import { voltageCell } from './wording.ts';

const props = defineProps<{
  note: string;
  layout: Layout;
  groups: Group[];
  snapshot: Snapshot;
  marks: Marks;
  day?: FeederDay;
}>();
const selection = defineModel<Selection>();

const showsTable = ref(false);
let points = new Map<Node, Point>();

const through = computed(() => {
  const { layout, snapshot } = props;
  const selected = layout.byId.get(selection.value?.busId ?? NaN);
  return selected ?? leastBy(layout.nodes, (node) => marginPu(snapshot, node)) ?? layout.nodes[0];
});
const run = computed(() => runThrough(through.value));

/** A plan's range over its day, or an estimate's uncertainty. */
function rangeOf(node: Node): [number, number] {
  const { voltagePu, sigmaPu = NaN } = props.snapshot.bus(node);
  const day = props.day?.snapshots.map((one) => one.bus(node).voltagePu).filter(Boolean);
  if (day) return [Math.min(...day), Math.max(...day)];
  return [voltagePu - SHOWN_SIGMAS * sigmaPu, voltagePu + SHOWN_SIGMAS * sigmaPu];
}
const hasRange = computed(() => props.day !== undefined || props.snapshot.basis === 'estimated');

const readings = computed(() =>
  props.marks.meters.flatMap((meter) => {
    const { label, value, state, at } = meter;
    const node = at && label.startsWith('voltage:') && props.layout.byId.get(at.busId);
    return node && value && state !== 'stale' ? { node, pu: value, isAmiss: isAmiss(meter) } : [];
  }),
);

useCanvas(useTemplateRef('canvas'), (surface) => {
  const { layout, groups, snapshot } = props;
  points = paintProfile(surface, {
    nodes: layout.nodes,
    groups,
    snapshot,
    run: run.value,
    ranges: run.value.map(rangeOf),
    through: through.value,
    readings: readings.value,
  });
});

function pick({ offsetX, offsetY }: MouseEvent): void {
  const [node] = leastBy([...points], ([, { x, y }]) => Math.hypot(x - offsetX, y - offsetY)) ?? [];
  if (node) selection.value = { busId: node.bus.id };
}

const columns = computed<Column<Node>[]>(() => {
  const ends = props.day ? [t('dayLowest'), t('dayHighest')] : [meters('atLeast'), meters('atMost')];
  return [
    { label: common('bus'), text: ({ bus }) => bus.id },
    {
      label: plan('voltage'),
      unit: 'pu',
      numeric: true,
      text: (node) => voltageCell(props.snapshot, node),
      sortBy: (node) => props.snapshot.bus(node).voltagePu || 0,
    },
    ...(hasRange.value ? ends : []).map((label, end) => ({
      label,
      unit: 'pu',
      numeric: true,
      text: (node: Node) => formatNumber(rangeOf(node)[end], 3),
    })),
  ];
});
</script>

<template>
  <PanelCard :title="t('profile')" :note>
    <template #actions>
      <TableToggle v-model="showsTable" :subject="t('profile')" />
    </template>
    <DataTable
      v-if="showsTable"
      :caption="t('profile')"
      :columns
      :rows="run"
      :current="run.indexOf(through)"
      :max-height="300"
      @pick="selection = { busId: $event.bus.id }"
    />
    <div v-show="!showsTable" class="plot">
      <canvas ref="canvas" role="img" :aria-label="common('chartOf', { title: t('profile') })" @click="pick" />
    </div>
    <VoltageKey v-if="!showsTable">
      <span><span class="line run" />{{ t('through', { id: String(through.bus.id) }) }}</span>
      <span v-if="hasRange"><span class="line range" />{{ t(day ? 'dayRange' : 'sigmaRange') }}</span>
      <span><span class="line" />{{ t('otherRuns') }}</span>
      <span v-if="readings.length"><span aria-hidden="true">⊘</span>{{ t('meter') }}</span>
    </VoltageKey>
  </PanelCard>
</template>

<style scoped>
.plot {
  position: relative;
  flex: 1;
  min-height: 260px;
}

canvas {
  position: absolute;
  width: 100%;
  height: 100%;
  cursor: pointer;
}

.line {
  width: 14px;
  border-top: 1px solid var(--border-strong);
}

.run {
  border-top: 3px solid var(--accent);
}

.range {
  border-top: 9px solid var(--accent);
  opacity: 0.2;
}
</style>
