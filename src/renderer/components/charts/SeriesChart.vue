<script setup lang="ts">
import { computed, ref } from 'vue';
import { formatNumber } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { usePreferences } from '../../stores/index.ts';
import { DataTable, PanelCard, TableToggle, type Column } from '../index.ts';
import ChartCanvas from './ChartCanvas.vue';
import { configOf, type XAxis } from './config.ts';
import { tokenOf, type ChartProps } from './series.ts';

const props = withDefaults(defineProps<ChartProps & XAxis & { current?: number }>(), { height: 190, digits: 0 });
const emit = defineEmits<{ pick: [index: number] }>();

const preferences = usePreferences();
const showsTable = ref(false);

const config = computed(() => {
  // A canvas takes its colours from the theme when it is drawn.
  void preferences.shownTheme;
  return configOf(props);
});
const placeText = (place: string | number): string =>
  typeof place === 'string' ? place : formatNumber(place, Number.isInteger(place) ? 0 : 2);
const columns = computed<Column<string | number>[]>(() => [
  { label: props.xLabel, text: placeText },
  ...props.series.map(({ label, rightUnit, values, digits }) => ({
    label,
    unit: rightUnit ?? props.unit,
    numeric: true,
    text: (_: unknown, index: number) => formatNumber(values[index], digits ?? props.digits),
  })),
]);
</script>

<template>
  <PanelCard :title="title" :note="note">
    <template #actions>
      <slot name="actions" />
      <TableToggle v-model="showsTable" :subject="title" />
    </template>
    <DataTable v-if="showsTable" :caption="title" :columns :rows="x" :current :max-height="height + 26" />
    <template v-else>
      <ChartCanvas
        :config
        :current
        :label="common('chartOf', { title })"
        :style="{ minHeight: `${height}px` }"
        @pick="emit('pick', $event)"
      />
      <ul class="legend">
        <li v-for="(one, at) in series.filter(({ type }) => type !== 'edge')" :key="at">
          <span
            class="key"
            :class="[one.type, { dashed: one.dashed }]"
            :style="{ color: `var(${tokenOf(one.colour)})` }"
          />
          {{ one.type === 'range' ? common('interval') : one.label }}
          <span v-if="current !== undefined && current >= 0" class="reading">
            {{ formatNumber(one.values[current], one.digits ?? digits) }}
          </span>
        </li>
      </ul>
    </template>
    <slot />
  </PanelCard>
</template>

<style scoped>
.legend {
  display: flex;
  flex-wrap: wrap;
  gap: 0 14px;
  margin: 0;
  padding: 0;
  color: var(--text-muted);
  font-size: 12px;
  list-style: none;
}

.legend li {
  display: flex;
  align-items: center;
  gap: 5px;
}

.reading {
  color: var(--text);
  font-weight: 600;
}

.key {
  width: 14px;
  border-top: 2px solid;
}

.key.dashed {
  border-top-style: dashed;
}

.key.range {
  opacity: 0.3;
}

.key:is(.bar, .column, .points, .range) {
  width: 10px;
  border-top-width: 10px;
  border-radius: 2px;
}

.key.points {
  border-radius: 50%;
}
</style>
