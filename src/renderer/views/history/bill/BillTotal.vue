<script setup lang="ts">
import { computed } from 'vue';
import { sum } from '../../../../engine/common/numbers.ts';
import { SIDES, type BillRow, type Coverage } from '../../../../engine/history/bill/bill.ts';
import { energyLinesOf, moneyLinesOf } from '../../../../engine/history/bill/statement.ts';
import { BILL_WORDS, COVERAGE_NAMES } from '../../../../engine/history/bill/words.ts';
import { DataTable, PanelCard, StatTile, type Column } from '../../../components/index.ts';
import { formatDateTime, formatPercent, formatWithUnit, shareOf } from '../../../format.ts';
import { say } from '../../../i18n.ts';
import { t } from '../../../locales/bill.ts';
import { common } from '../../../locales/common.ts';
import { coveragesOf, coverageText, formatHours } from './coverage.ts';
import StatementTable from './StatementTable.vue';

const props = defineProps<{ row: BillRow; untilMs: number }>();

const money = (amount: number): string => formatWithUnit(amount, props.row.currency, 2);

const span = computed(() => {
  const { fromDay, toDay, hours } = props.row;
  const days = fromDay === toDay ? toDay : t('span', { from: fromDay, to: toDay });
  return hours.toCome ? t('until', { days, time: formatDateTime(props.untilMs) }) : days;
});
const savingNote = computed(() => {
  const share = shareOf(props.row.saving, props.row.noDispatch.cost);
  return share === undefined ? undefined : t('shareOfBill', { share: formatPercent(share, 1) });
});
const coverageColumns = computed<Column<Coverage>[]>(() => {
  const { hours } = props.row;
  return [
    { label: t('basis'), text: (key) => say(COVERAGE_NAMES[key]) },
    { label: common('time'), numeric: true, text: (key) => formatHours(hours[key]) },
    { label: t('share'), numeric: true, text: (key) => formatPercent(hours[key] / sum(Object.values(hours)), 1) },
  ];
});
</script>

<template>
  <div class="tiles">
    <StatTile
      v-for="side in SIDES"
      :key="side"
      :label="say(BILL_WORDS[side])"
      :value="money(row[side].cost)"
      :note="side === 'actual' ? coverageText(row) : t('sameHours')"
    />
    <StatTile :label="say(BILL_WORDS.saving)" :value="money(row.saving)" :note="savingNote" />
  </div>
  <slot />
  <div class="columns">
    <PanelCard :title="t('byTerm')" :note="span">
      <StatementTable
        :caption="t('byTerm')"
        :lines="moneyLinesOf(row)"
        :unit="row.currency"
        :digits="2"
        :saving-label="say(BILL_WORDS.saving)"
      />
    </PanelCard>
    <div class="stack">
      <PanelCard :title="t('energy')">
        <StatementTable
          :caption="t('energy')"
          :lines="energyLinesOf(row)"
          unit="kWh"
          :digits="0"
          :saving-label="t('difference')"
        />
      </PanelCard>
      <PanelCard :title="t('coverage')">
        <DataTable :caption="t('coverage')" :columns="coverageColumns" :rows="coveragesOf(row)" :sortable="false" />
      </PanelCard>
    </div>
  </div>
</template>
