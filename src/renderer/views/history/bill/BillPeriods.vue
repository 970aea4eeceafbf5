<script setup lang="ts">
import { computed } from 'vue';
import { COST_TERMS } from '../../../../engine/common/costNames.ts';
import { monthOf } from '../../../../engine/common/time.ts';
import { billedHoursOf, SIDES, type Bill, type BillRow } from '../../../../engine/history/bill/bill.ts';
import { BILL_WORDS } from '../../../../engine/history/bill/words.ts';
import type { Series } from '../../../components/charts/series.ts';
import SeriesChart from '../../../components/charts/SeriesChart.vue';
import { DataTable, FormField, PanelCard, type Column } from '../../../components/index.ts';
import { formatNumber } from '../../../format.ts';
import { say } from '../../../i18n.ts';
import { t } from '../../../locales/bill.ts';
import { common } from '../../../locales/common.ts';
import { coverageText } from './coverage.ts';

const props = defineProps<{ bill: Bill }>();
const by = defineModel<'day' | 'month'>({ required: true });

const heading = computed(() => (by.value === 'day' ? common('day') : say(BILL_WORDS.month)));
const nameOf = ({ fromDay }: BillRow): string => (by.value === 'day' ? fromDay : monthOf(fromDay));
const ifBilled = (row: BillRow, value: number): number | undefined => (billedHoursOf(row) ? value : undefined);

/** A saving that rests on a forecast or on invented data is drawn apart from one that was measured. */
function savingsOf(rows: BillRow[]): Series[] {
  const isReal = ({ hours }: BillRow): boolean => !hours.planned && !hours.synthetic;
  const bars = (label: string, colour: Series['colour'], real: boolean): Series => ({
    label,
    colour,
    type: 'bar',
    values: rows.map((row) => (isReal(row) === real ? ifBilled(row, row.saving) : undefined)),
  });
  return [bars(t('real'), 'accent', true), bars(t('notReal'), 'muted', false)].filter(({ values }) =>
    values.some((value) => value !== undefined),
  );
}

function columnsOf({ currency, actual }: BillRow): Column<BillRow>[] {
  const figure = (label: string, unit: string, digits: number, valueOf: (row: BillRow) => number): Column<BillRow> => ({
    label,
    unit,
    numeric: true,
    text: (row) => formatNumber(ifBilled(row, valueOf(row)), digits),
  });
  return [
    { label: heading.value, text: nameOf },
    { label: t('basis'), text: coverageText },
    ...SIDES.map((side) => figure(say(BILL_WORDS[side]), currency, 2, (row) => row[side].cost)),
    figure(say(BILL_WORDS.saving), currency, 2, ({ saving }) => saving),
    ...COST_TERMS.filter((term) => actual.terms[term]).map((term) =>
      figure(common(term), currency, 2, (row) => row.actual.terms[term]),
    ),
    ...(['boughtKwh', 'exportedKwh'] as const).map((key) =>
      figure(say(BILL_WORDS[key]), 'kWh', 0, (row) => row.actual[key]),
    ),
  ];
}

const parts = computed(() =>
  props.bill.totals.map((total) => {
    const { currency } = total;
    const rows = props.bill[by.value === 'day' ? 'days' : 'months'].filter((row) => row.currency === currency);
    return { currency, rows, columns: columnsOf(total), x: rows.map(nameOf), series: savingsOf(rows) };
  }),
);
</script>

<template>
  <template v-for="{ currency, rows, columns, x, series } in parts" :key="currency">
    <SeriesChart :title="t('savings')" :unit="currency" :digits="2" :x :x-label="heading" hide-x-label :series>
      <template #actions>
        <FormField v-model="by" :label="t('rowsBy')" :options="t.options('day', 'month')" hide-label />
      </template>
    </SeriesChart>
    <PanelCard :title="t(by)" :note="t('termsNote')">
      <DataTable :caption="t(by)" :columns :rows :max-height="400" />
    </PanelCard>
  </template>
</template>
