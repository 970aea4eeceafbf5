<script lang="ts">
import type { SortValue } from './sorting.ts';

export interface Column<Row> {
  /** Names the slot that may draw the cell in place of `text`: `<template #key="{ row }">`. */
  key?: string;
  label: string;
  unit?: string;
  /** Right-aligned. */
  numeric?: boolean;
  /** For sentences; other cells stay on one line. */
  wrap?: boolean;
  text?: (row: Row, index: number) => string | number;
  /** What the column sorts by, if not by its `text`. A column with neither does not sort. */
  sortBy?: (row: Row) => SortValue;
}
</script>

<script setup lang="ts" generic="Row">
import { computed, ref, watch } from 'vue';
import { common } from '../locales/common.ts';
import { isPrinting } from './printing.ts';
import { sortedOrder } from './sorting.ts';

/** With more headings than this, Tab stops at one of them and the arrow keys reach the rest. */
const MOST_TAB_STOPS = 12;

const props = withDefaults(
  defineProps<{
    /** Read by screen readers. */
    caption: string;
    columns: readonly Column<Row>[];
    rows: readonly Row[];
    /** The row to mark and keep in view. Like every index here, it counts in `rows`, however they are sorted. */
    current?: number;
    /** Makes each row's first cell a button. */
    onPick?: (row: Row, index: number) => void;
    pageSize?: number;
    /** In pixels, or any CSS length. */
    maxHeight?: number | string;
    empty?: string;
    /** Turn it off where the order of the rows is their meaning, or each row is in its own unit. */
    sortable?: boolean;
  }>(),
  { pageSize: 100, sortable: true },
);
const slots = defineSlots<Record<string, (cell: { row: Row; index: number }) => unknown>>();

const scroller = ref<HTMLElement>();
const page = ref(0);
const lastPage = computed(() => Math.max(0, Math.ceil(props.rows.length / props.pageSize) - 1));
const first = computed(() => Math.min(page.value, lastPage.value) * props.pageSize);

const sort = ref<{ at: number; label: string; isDescending: boolean }>();
const sorts = ({ text, sortBy }: Column<Row>): boolean =>
  props.sortable && props.rows.length > 1 && Boolean(sortBy ?? text);
/** The sort follows its column when others come or go. */
const sortedAt = computed(() => {
  const isSorted = (column?: Column<Row>): boolean => !!column && column.label === sort.value?.label && sorts(column);
  return sort.value && isSorted(props.columns[sort.value.at]) ? sort.value.at : props.columns.findIndex(isSorted);
});
const direction = computed(() => (sort.value?.isDescending ? 'descending' : 'ascending'));
const order = computed(() => {
  if (sortedAt.value < 0) return [...props.rows.keys()];
  const { sortBy, text, numeric } = props.columns[sortedAt.value];
  const cells = props.rows.map((row, index) => (sortBy ? sortBy(row) : text?.(row, index)));
  return sortedOrder(cells, { isDescending: sort.value?.isDescending, isNumeric: numeric });
});
const tabStop = computed(() =>
  props.columns.length > MOST_TAB_STOPS ? Math.max(sortedAt.value, props.columns.findIndex(sorts)) : undefined,
);

const shown = computed(() =>
  order.value.slice(first.value, first.value + props.pageSize).map((index) => {
    const row = props.rows[index];
    return { row, index, texts: props.columns.map(({ text }) => text?.(row, index)) };
  }),
);

/** Ascending, then descending, then as given. */
function sortOn(at: number): void {
  const isAgain = at === sortedAt.value;
  const { label } = props.columns[at];
  sort.value = isAgain && sort.value?.isDescending ? undefined : { at, label, isDescending: isAgain };
  page.value = 0;
  scroller.value?.scrollTo({ top: 0 });
}

function focusHeading({ target }: KeyboardEvent, step: number): void {
  const headings = [...(scroller.value?.querySelectorAll<HTMLElement>('th button') ?? [])];
  headings[headings.indexOf(target as HTMLElement) + step]?.focus();
}

/** A row of plain text is drawn again only when it changes. What a slot draws cannot be known, so it always is. */
const memoOf = (texts: unknown): unknown => (props.columns.some(({ key }) => key && slots[key]) ? {} : texts);

function revealCurrent(): void {
  const box = scroller.value;
  const row = box?.querySelector<HTMLElement>('tr.current');
  if (!box || !row) return;
  const top = row.offsetTop - box.scrollTop;
  if (top < 2 * row.offsetHeight || top > box.clientHeight - row.offsetHeight)
    box.scrollTop = row.offsetTop - box.clientHeight / 2;
}

watch(
  () => props.current,
  (index = -1) => index >= 0 && (page.value = Math.floor(Math.max(0, order.value.indexOf(index)) / props.pageSize)),
  { immediate: true },
);
watch([() => props.current, scroller], revealCurrent, { flush: 'post' });
</script>

<template>
  <p v-if="!rows.length" class="muted">{{ empty ?? common('noRows') }}</p>
  <div v-else class="table">
    <div
      ref="scroller"
      class="scroller"
      role="group"
      tabindex="0"
      :aria-label="caption"
      :style="{ maxHeight: typeof maxHeight === 'number' ? `${maxHeight}px` : maxHeight }"
    >
      <table :aria-label="caption">
        <thead>
          <tr>
            <th
              v-for="(column, at) in columns"
              :key="at"
              scope="col"
              :class="{ numeric: column.numeric }"
              :aria-sort="at === sortedAt ? direction : undefined"
            >
              <button
                v-if="sorts(column) && !isPrinting"
                type="button"
                class="sort"
                :tabindex="tabStop === undefined || tabStop === at ? 0 : -1"
                @click="sortOn(at)"
                @keydown.left.prevent.stop="focusHeading($event, -1)"
                @keydown.right.prevent.stop="focusHeading($event, 1)"
              >
                {{ column.label }} <span v-if="column.unit" class="unit">{{ column.unit }}</span>
              </button>
              <template v-else>
                {{ column.label }} <span v-if="column.unit" class="unit">{{ column.unit }}</span>
              </template>
            </th>
          </tr>
        </thead>
        <tbody>
          <tr
            v-for="{ row, index, texts } in shown"
            :key="index"
            v-memo="[memoOf(texts), index === current]"
            :class="{ current: index === current, pickable: onPick }"
            :aria-current="index === current || undefined"
            @click="onPick?.(row, index)"
          >
            <td v-for="(column, at) in columns" :key="at" :class="{ numeric: column.numeric, wrap: column.wrap }">
              <slot v-if="column.key && slots[column.key]" :name="column.key" :row="row" :index="index">{{
                texts[at]
              }}</slot>
              <button v-else-if="onPick && at === 0" type="button" class="pick">{{ texts[at] }}</button>
              <template v-else>{{ texts[at] }}</template>
            </td>
          </tr>
        </tbody>
      </table>
    </div>
    <div v-if="lastPage > 0" class="row pager no-print">
      <span class="muted push">
        {{ common('rows', { from: first + 1, to: first + shown.length, total: rows.length }) }}
      </span>
      <button type="button" class="small" :disabled="first === 0" @click="page = first / pageSize - 1">
        {{ common('previous') }}
      </button>
      <button type="button" class="small" :disabled="page >= lastPage" @click="page++">{{ common('next') }}</button>
    </div>
  </div>
</template>

<style scoped>
.table {
  min-width: 0;
}

.scroller {
  position: relative;
  overflow: auto;
}

table {
  width: 100%;
  border-spacing: 0;
}

th,
td {
  padding: 4px 8px;
  border-bottom: 1px solid var(--grid-line);
  text-align: start;
}

td {
  white-space: nowrap;
}

th {
  position: sticky;
  top: 0;
  z-index: 1;
  border-color: var(--border);
  background: var(--table-head, var(--surface-sunken));
  color: var(--text-muted);
  font-size: 12.5px;
  font-weight: 600;
  vertical-align: bottom;
  word-break: keep-all;
  overflow-wrap: normal;
}

button.sort {
  display: inline;
  min-height: 0;
  padding: 0;
  border: 0;
  background: none !important;
  color: inherit;
  text-align: inherit;
  white-space: inherit;
  word-break: inherit;
}

/* The whole heading takes the click. */
.sort::before {
  position: absolute;
  inset: 0;
  content: '';
}

/* The arrow lies in the cell's padding, so sorting moves no column. */
.sort::after {
  position: absolute;
  width: 7px;
  height: 6px;
  margin: 6px 1px;
  background: currentColor;
  clip-path: polygon(50% 0, 100% 100%, 0 100%);
  opacity: 0;
  content: '';
}

.sort:is(:hover, :focus-visible)::after {
  opacity: 0.45;
}

th[aria-sort] {
  color: var(--text);
}

th[aria-sort] .sort::after {
  opacity: 1;
}

[aria-sort='descending'] .sort::after {
  rotate: 180deg;
}

.unit {
  font-weight: 400;
}

.numeric {
  text-align: end;
}

.wrap {
  min-width: 14ch;
  overflow-wrap: anywhere;
  white-space: normal;
}

.pickable {
  cursor: pointer;
}

.pickable:hover {
  background: var(--surface-sunken);
}

tr.current {
  background: var(--accent-soft);
}

tr.current td:first-child {
  box-shadow: inset 3px 0 var(--accent);
}

button.pick {
  min-height: 0;
  padding: 0;
  border: 0;
  background: none;
  color: var(--accent);
}

.pager {
  padding-top: 6px;
}

@media print {
  .scroller {
    max-height: none !important;
    overflow: visible;
  }

  th {
    position: static;
  }

  th,
  td {
    padding: 2px 4px;
    font-size: inherit;
  }
}
</style>
