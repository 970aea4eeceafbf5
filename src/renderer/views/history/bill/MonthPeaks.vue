<script setup lang="ts">
import { computed } from 'vue';
import { monthOf } from '../../../../engine/common/time.ts';
import { SIDES, type BillRow, type Peak } from '../../../../engine/history/bill/bill.ts';
import { BILL_WORDS, COVERAGE_NAMES } from '../../../../engine/history/bill/words.ts';
import { DataTable, PanelCard, type Column } from '../../../components/index.ts';
import { formatDateTime, formatNumber, formatWithUnit } from '../../../format.ts';
import { say } from '../../../i18n.ts';
import { t } from '../../../locales/bill.ts';
import { common } from '../../../locales/common.ts';
import { t as plan } from '../../../locales/plan.ts';

const props = defineProps<{ months: BillRow[] }>();

const rows = computed(() =>
  props.months.flatMap(({ fromDay, currency, peaks }) =>
    peaks ? { month: monthOf(fromDay), currency, ...peaks } : [],
  ),
);

const originOf = ({ timeMs, basis }: Peak): string =>
  timeMs === null
    ? say(COVERAGE_NAMES[basis])
    : plan('remarked', { value: formatDateTime(timeMs), remark: say(COVERAGE_NAMES[basis]) });

type Row = (typeof rows.value)[number];

const columns = computed<Column<Row>[]>(() => [
  { label: say(BILL_WORDS.month), text: ({ month }) => month },
  ...SIDES.flatMap((side): Column<Row>[] => [
    { label: say(BILL_WORDS[side]), unit: 'kW', numeric: true, text: (row) => formatNumber(row[side].kw) },
    { label: t('peakAt'), text: (row) => originOf(row[side]) },
    ...(rows.value.some((row) => row.noDispatch.charge)
      ? [
          {
            label: common('demandCharge'),
            numeric: true,
            text: (row: Row) => formatWithUnit(row[side].charge, row.currency, 2),
          },
        ]
      : []),
  ]),
]);
</script>

<template>
  <PanelCard :title="t('peaks')" :note="t('peakNote')">
    <DataTable :caption="t('peaks')" :columns :rows :sortable="false" :max-height="400" />
  </PanelCard>
</template>
