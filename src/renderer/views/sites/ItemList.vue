<script setup lang="ts">
import { computed, inject, nextTick, ref, useTemplateRef } from 'vue';
import { searchKey } from '../../../engine/common/typed/characters.ts';
import { valueAt } from '../../../engine/site/fault.ts';
import { DataTable, FormField, PanelCard, StatusBadge, type Column } from '../../components/index.ts';
import { common } from '../../locales/common.ts';
import { say } from '../../i18n.ts';
import { t } from '../../locales/sites.ts';
import { useDraft } from './draft.ts';
import { FAULTS, faultsUnder, itemName, QUERIES } from './faults.ts';
import FieldGroup from './FieldGroup.vue';
import InnerList from './InnerList.vue';
import { fieldsOf, type Field, type List, type Item } from '../../../engine/site/form.ts';
import { BRANCHES, BUSES, tabOf } from './forms.ts';
import { listAt, withValue } from './paths.ts';

const { list } = defineProps<{ list: List }>();

const draft = useDraft();
const faults = inject(FAULTS);
const queries = inject(QUERIES);
const form = useTemplateRef<HTMLElement>('form');
const search = ref('');

const items = computed(() => listAt(draft.site, list.path));
const chosen = computed(() => Math.min(draft.row, items.value.length - 1));

/** Indices into the list. A number finds that bus, not every bus that has its digits. */
const rows = computed(() => {
  const wanted = searchKey(search.value);
  const matches = (value: unknown): boolean =>
    typeof value === 'string' ? searchKey(value).includes(wanted) : String(value) === wanted;
  return items.value.flatMap(({ id, name, bus, from, to }, index) =>
    !wanted || [id, name, bus, from, to].some(matches) || `${from}-${to}` === wanted ? index : [],
  );
});

function cellText(field: Field, index: number): string {
  const value = valueAt(items.value[index], field.path);
  const kind = field.kinds?.find((one) => one === value);
  if (kind) return common(kind);
  if (field.type === 'checkbox') return t(value ? 'yes' : 'no');
  return typeof value === 'number' && field.unit ? String(Number(value.toPrecision(6))) : String(value ?? '–');
}

const columns = computed<Column<number>[]>(() => [
  ...fieldsOf(list.groups)
    .filter(({ isListed }) => isListed)
    .map((field) => ({
      label: say(field.label),
      unit: field.unit?.replace('¤', String(draft.site?.currency ?? '')),
      numeric: Boolean(field.unit),
      text: (index: number) => cellText(field, index),
    })),
  {
    key: 'status',
    label: common('status'),
    sortBy: (index) => (isFaulty(index) ? 0 : isQueried(index) ? 1 : undefined),
  },
]);

const isFaulty = (index: number): boolean => faultsUnder(faults?.value ?? [], [...list.path, index]).length > 0;
const isQueried = (index: number): boolean => faultsUnder(queries?.value ?? [], [...list.path, index]).length > 0;

async function pick(index: number): Promise<void> {
  draft.show(tabOf(list), index);
  await nextTick();
  form.value?.querySelector('input')?.focus();
}

function add(): void {
  draft.set(list.path, [...items.value, list.newItem(draft.site as Item)]);
  search.value = '';
  void pick(items.value.length - 1);
}

function remove(): void {
  const { id } = items.value[chosen.value];
  const rest = items.value.toSpliced(chosen.value, 1);
  const site = withValue(draft.site, list.path, rest) as Item;
  if (list !== BUSES || rest.some((bus) => bus.id === id)) return draft.replace(site);
  const branches = listAt(site, BRANCHES.path).filter(({ from, to }) => from !== id && to !== id);
  draft.replace(withValue(site, BRANCHES.path, branches) as Item);
}
</script>

<template>
  <div class="split">
    <PanelCard :title="say(list.title)">
      <template #actions>
        <FormField v-model="search" type="search" :label="t('find')" :placeholder="t('find')" hide-label />
        <button type="button" @click="add">{{ say(list.add) }}</button>
      </template>
      <DataTable
        :caption="say(list.title)"
        :columns
        :rows
        :current="rows.indexOf(chosen)"
        :max-height="400"
        :empty="t(items.length ? 'noMatch' : 'noItems')"
        @pick="pick"
      >
        <template #status="{ row }">
          <StatusBadge v-if="isFaulty(row)" tone="alarm">{{ t('faulty') }}</StatusBadge>
          <StatusBadge v-else-if="isQueried(row)" tone="warning">{{ t('queried') }}</StatusBadge>
        </template>
      </DataTable>
    </PanelCard>
    <PanelCard v-if="chosen >= 0" :title="`${say(list.title)} › ${itemName(list, items[chosen], chosen)}`">
      <template #actions>
        <button type="button" class="quiet small" @click="remove">
          {{ list === BUSES ? t('removeBus') : common('remove') }}
        </button>
      </template>
      <div ref="form" :key="chosen" class="stack">
        <FieldGroup v-for="(group, index) in list.groups" :key="index" :group :at="[...list.path, chosen]" />
        <InnerList v-for="inner in list.lists" :key="inner.title.en" :list="inner" :at="[...list.path, chosen]" />
      </div>
    </PanelCard>
  </div>
</template>

<style scoped>
.split {
  display: grid;
  grid-template-columns: minmax(0, 1fr) 460px;
  gap: var(--gap);
  align-items: start;
}

@media (width < 1100px) {
  .split {
    grid-template-columns: minmax(0, 1fr);
  }
}
</style>
