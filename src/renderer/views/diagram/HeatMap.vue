<script setup lang="ts">
import { computed, ref, useTemplateRef } from 'vue';
import { sum } from '../../../engine/common/numbers.ts';
import { DataTable, PanelCard, TableToggle, type Column } from '../../components/index.ts';
import { formatTime } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/diagram.ts';
import { useCursor } from '../../stores/index.ts';
import type { FeederDay } from './feederDay.ts';
import { nameOfGroup, type Group } from './feeders.ts';
import type { Node } from './layout.ts';
import type { Selection } from './marks.ts';
import { worstOf } from './snapshot.ts';
import { useCanvas } from './useCanvas.ts';
import VoltageKey from './VoltageKey.vue';
import { voltageScale } from './voltageScale.ts';
import { voltageCell } from './wording.ts';

const props = defineProps<{ groups: Group[]; day: FeederDay; at: number }>();
const selection = defineModel<Selection>();

const MOST_ROWS = 90;
/** The rows share this height, and a group that has too few of them is stretched to hold its name. */
const [ROWS_PX, LEAST_GROUP_PX, GAP_PX, AXIS_PX] = [216, 16, 3, 16];

const cursor = useCursor();
const showsTable = ref(false);

const buses = computed(() => props.groups.flatMap((group) => group.nodes.map((node) => ({ group, node }))));
const perRow = computed(() => Math.ceil(buses.value.length / MOST_ROWS));
const bands = computed(() => {
  let next = 0;
  return props.groups.map((group) => {
    const [top, height] = [
      next,
      Math.max(LEAST_GROUP_PX, Math.round((ROWS_PX * group.nodes.length) / buses.value.length)),
    ];
    next += height + GAP_PX;
    return { group, top, height };
  });
});
const plotPx = computed(() => sum(bands.value.map(({ height }) => height + GAP_PX)) - GAP_PX);
/** Where buses share a row, each cell is the one nearest to a limit, so that no breach is lost. */
const rows = computed(() =>
  bands.value.flatMap(({ group, top, height }) => {
    const shared = [...Map.groupBy(group.nodes, (_, index) => Math.floor(index / perRow.value)).values()];
    return shared.map((nodes, row) => ({
      nodes,
      top: top + (row * height) / shared.length,
      height: height / shared.length,
      cells: props.day.snapshots.map((snapshot) => worstOf(snapshot, nodes)),
    }));
  }),
);
const hasUnfed = computed(() =>
  rows.value.some(({ cells }) => cells.some((node, at) => props.day.snapshots[at].bus(node).isUnfed)),
);
const names = computed(() =>
  bands.value.map(({ group, height }) => {
    const snapshot = props.day.snapshots[props.at];
    const worst = worstOf(snapshot, group.nodes);
    const { outside, isUnfed } = snapshot.bus(worst);
    return { name: nameOfGroup(group), height, value: voltageCell(snapshot, worst), isAmiss: outside || isUnfed };
  }),
);

useCanvas(useTemplateRef('canvas'), ({ pen, colour, width }) => {
  const { site, timesMs, snapshots } = props.day;
  const shadeOf = voltageScale(site.voltageLimitsPu, colour);
  const cellPx = width / timesMs.length;
  const all = rows.value.flatMap(({ cells, top, height }) =>
    cells.map((node, at) => ({ state: snapshots[at].bus(node), left: at * cellPx, top, height })),
  );
  for (const [shade, alike] of Map.groupBy(all, ({ state }) => shadeOf(state))) {
    pen.fillStyle = shade;
    // A breach is also narrower than its cell, so that it stands out as stripes without its colour.
    for (const { state, left, top, height } of alike)
      pen.fillRect(left, top, state.outside ? 0.7 * cellPx : cellPx + 0.5, height + 0.5);
  }
  pen.fillStyle = colour('--alarm');
  for (const { left, top, height } of all.filter(({ state }) => state.isUnfed))
    pen.fillRect(left, top + height / 2 - 0.5, cellPx / 2, 1);
  Object.assign(pen, { fillStyle: colour('--text-muted'), textAlign: 'left' });
  for (let at = 0; at < timesMs.length - 2; at += 4 * Math.max(1, Math.round(timesMs.length / 24)))
    pen.fillText(formatTime(timesMs[at]), at * cellPx, plotPx.value + AXIS_PX - 6);
});

const isSelected = ({ bus }: Node): boolean => bus.id === selection.value?.busId;
const marks = computed(() => {
  const percent = 100 / props.day.timesMs.length;
  const time = { left: `${props.at * percent}%`, width: `${percent}%`, top: 0, height: `${plotPx.value}px` };
  const row = rows.value.find(({ nodes }) => nodes.some(isSelected));
  return row ? [time, { left: 0, width: '100%', top: `${row.top}px`, height: `${row.height}px` }] : [time];
});

function pick({ offsetX, offsetY, target }: MouseEvent): void {
  const { timesMs } = props.day;
  const at = Math.floor((offsetX / (target as Element).clientWidth) * timesMs.length);
  const node = offsetY <= plotPx.value && rows.value.findLast(({ top }) => top <= offsetY)?.cells[at];
  if (!node) return;
  cursor.timeMs = timesMs[at];
  selection.value = { busId: node.bus.id };
}

type Row = (typeof buses.value)[number];

const columns = computed<Column<Row>[]>(() => [
  { label: common('bus'), text: ({ node }) => node.bus.id },
  { label: t('feederColumn'), text: ({ group }) => nameOfGroup(group) },
  ...props.day.snapshots.map((snapshot, at) => ({
    label: formatTime(props.day.timesMs[at]),
    numeric: true,
    text: ({ node }: Row) => voltageCell(snapshot, node),
    sortBy: ({ node }: Row) => snapshot.bus(node).voltagePu || 0,
  })),
]);
</script>

<template>
  <PanelCard :title="t('heatMap')" :note="perRow > 1 && !showsTable ? t('worstOf', { count: perRow }) : undefined">
    <template #actions>
      <TableToggle v-model="showsTable" :subject="t('heatMap')" />
    </template>
    <DataTable
      v-if="showsTable"
      :caption="t('heatMap')"
      :columns
      :rows="buses"
      :current="buses.findIndex(({ node }) => isSelected(node))"
      :page-size="12"
      :max-height="300"
      @pick="selection = { busId: $event.node.bus.id }"
    />
    <div v-show="!showsTable" class="map">
      <ul :aria-label="t('worstAtCursor')" :style="{ gap: `${GAP_PX}px` }">
        <li v-for="({ name, height, value, isAmiss }, index) in names" :key="index" :style="{ height: `${height}px` }">
          <span class="name" :title="name">{{ name }}</span>
          <span :class="isAmiss ? 'alarm-text' : 'muted'">{{ value }}</span>
        </li>
      </ul>
      <div class="plot">
        <canvas
          ref="canvas"
          role="img"
          :aria-label="common('chartOf', { title: t('heatMap') })"
          :style="{ height: `${plotPx + AXIS_PX}px` }"
          @click="pick"
        />
        <div v-for="(mark, index) in marks" :key="index" class="mark no-print" :style="mark" />
      </div>
    </div>
    <VoltageKey v-if="!showsTable" :limits-pu="day.site.voltageLimitsPu">
      <span><span class="alarm-text" aria-hidden="true">❚❚</span>{{ t('outside') }}</span>
      <span v-if="hasUnfed"><span class="alarm-text" aria-hidden="true">╌╌</span>{{ common('noSupply') }}</span>
      <span>{{ t('worstAtCursor') }}</span>
    </VoltageKey>
  </PanelCard>
</template>

<style scoped>
.map {
  display: grid;
  grid-template-columns: 176px minmax(0, 1fr);
  gap: 6px;
}

ul {
  display: flex;
  flex-direction: column;
  margin: 0;
  padding: 0;
  font-size: 11px;
  font-variant-numeric: tabular-nums;
  white-space: nowrap;
}

li {
  display: flex;
  align-items: center;
  gap: 4px;
  padding-left: 4px;
  border-left: 2px solid var(--border);
}

.name {
  flex: 1;
  overflow: hidden;
  text-overflow: ellipsis;
}

.plot {
  position: relative;
}

canvas {
  display: block;
  width: 100%;
  cursor: pointer;
}

.mark {
  position: absolute;
  outline: 1px solid var(--text);
  pointer-events: none;
}
</style>
