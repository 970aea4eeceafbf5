<script setup lang="ts">
import { computed } from 'vue';
import type { StatementLine } from '../../../../engine/history/bill/statement.ts';
import { BILL_WORDS } from '../../../../engine/history/bill/words.ts';
import { DataTable, type Column } from '../../../components/index.ts';
import { formatNumber } from '../../../format.ts';
import { say } from '../../../i18n.ts';
import { t as plan } from '../../../locales/plan.ts';

const props = defineProps<{
  caption: string;
  lines: StatementLine[];
  unit: string;
  digits: number;
  savingLabel: string;
}>();

const AMOUNTS = ['actual', 'noDispatch', 'saving'] as const;

const textOf = (line: StatementLine, key: 'name' | (typeof AMOUNTS)[number]): string =>
  key === 'name' ? say(line.name) : line[key] === undefined ? '' : formatNumber(line[key], props.digits);

const columns = computed<Column<StatementLine>[]>(() => [
  { key: 'name', label: plan('term') },
  ...AMOUNTS.map((key) => ({
    key,
    label: key === 'saving' ? props.savingLabel : say(BILL_WORDS[key]),
    unit: props.unit,
    numeric: true,
  })),
]);
</script>

<template>
  <DataTable :caption :columns :rows="lines" :sortable="false">
    <template v-for="key in ['name', ...AMOUNTS] as const" :key #[key]="{ row }">
      <component :is="row.isSum ? 'strong' : 'span'">{{ textOf(row, key) }}</component>
    </template>
  </DataTable>
</template>
