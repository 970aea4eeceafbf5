<script setup lang="ts">
import { computed, ref, shallowRef } from 'vue';
import { addDays, monthOf } from '../../../../engine/common/time.ts';
import { billedHoursOf, type Bill } from '../../../../engine/history/bill/bill.ts';
import { cautionsOf, DEFINITIONS } from '../../../../engine/history/bill/words.ts';
import { saveDownload } from '../../../client/files.ts';
import { useAction } from '../../../client/useAction.ts';
import FormatButtons from '../../../components/FormatButtons.vue';
import { EmptyState, ErrorState, FormField, JobProgress, NoticeBar, PanelCard } from '../../../components/index.ts';
import { language, say } from '../../../i18n.ts';
import { t } from '../../../locales/bill.ts';
import { common } from '../../../locales/common.ts';
import { useCursor, useSites } from '../../../stores/index.ts';
import BillPeriods from './BillPeriods.vue';
import BillTotal from './BillTotal.vue';
import MonthPeaks from './MonthPeaks.vue';

/** A longer range opens by month. */
const MOST_DAYS_LISTED = 62;

const sites = useSites();
const cursor = useCursor();
const firstOf = (day: string): string => `${monthOf(day)}-01`;
const fromDay = ref(firstOf(cursor.day));
const toDay = ref(cursor.day);
const by = ref<'day' | 'month'>('day');

const reading = useAction('history.bill', { isDisposable: true });
const exporting = useAction('history.exportBill', { isDisposable: true });
const bill = shallowRef<Bill>();
const cautions = computed(() => (bill.value ? cautionsOf(bill.value) : []));

const ranges = computed(() => {
  const { today } = cursor;
  const monthEnd = addDays(firstOf(today), -1);
  return [
    { label: t('thisMonth'), days: [firstOf(today), today] },
    { label: t('lastMonth'), days: [firstOf(monthEnd), monthEnd] },
    { label: t('thisYear'), days: [`${today.slice(0, 4)}-01-01`, today] },
  ];
});

async function show(days = [fromDay.value, toDay.value]): Promise<void> {
  [fromDay.value, toDay.value] = days;
  bill.value = undefined;
  exporting.error = undefined;
  const read = await reading.run({ siteId: sites.id, fromDay: days[0], toDay: days[1] });
  if (!read) return;
  by.value = read.days.length > MOST_DAYS_LISTED ? 'month' : 'day';
  bill.value = read;
}

async function save({ fromDay, toDay, untilMs }: Bill, format: 'csv' | 'xlsx'): Promise<void> {
  const range = { siteId: sites.id, fromDay, toDay, untilMs };
  saveDownload(await exporting.run({ ...range, format, by: by.value, language: language() }));
}

void show();
</script>

<template>
  <form class="row fields no-print" @submit.prevent="show()">
    <FormField v-model="fromDay" type="date" required :label="common('firstDay')" />
    <FormField v-model="toDay" type="date" required :label="common('lastDay')" />
    <button class="primary">{{ t('show') }}</button>
    <button v-for="({ label, days }, at) in ranges" :key="at" type="button" class="quiet" @click="show(days)">
      {{ label }}
    </button>
    <div v-if="bill && billedHoursOf(bill)" class="row push">
      <FormatButtons
        :formats="['xlsx', 'csv']"
        :label-of="(format) => t('exportAs', { format })"
        @pick="save(bill, $event)"
      />
    </div>
  </form>
  <JobProgress :label="t('working')" :job="reading" />
  <JobProgress :label="t('exporting')" :job="exporting" />
  <ErrorState :error="reading.error ?? exporting.error" />
  <template v-if="bill && billedHoursOf(bill)">
    <BillTotal v-for="row in bill.totals" :key="row.currency" :row :until-ms="bill.untilMs">
      <NoticeBar v-if="cautions.length && row === bill.totals[0]" :tone="row.isSynthetic ? 'notLive' : 'info'">
        <p v-for="({ sentence }, at) in cautions" :key="at">{{ say(sentence) }}</p>
      </NoticeBar>
    </BillTotal>
    <MonthPeaks :months="bill.months" />
    <BillPeriods v-model="by" :bill />
  </template>
  <EmptyState
    v-else-if="bill"
    :title="t('nothingBilled')"
    :advice="t(bill.hours.nothing ? 'nothingAdvice' : 'toComeAdvice')"
  />
  <PanelCard :title="t('method')">
    <dl class="facts">
      <template v-for="([name, meaning], at) in DEFINITIONS" :key="at">
        <dt>{{ say(name) }}</dt>
        <dd>{{ say(meaning) }}</dd>
      </template>
    </dl>
  </PanelCard>
</template>
