<script setup lang="ts">
import { computed } from 'vue';
import { MINUTE_MS } from '../../../engine/common/time.ts';
import type { Alarm } from '../../../main/store/alarms.ts';
import { formatDateTime } from '../../format.ts';
import { say } from '../../i18n.ts';
import { t } from '../../locales/alarms.ts';
import { useClock } from '../../stores/index.ts';
import { DataTable, type Column } from '../index.ts';
import PlaceLink from './PlaceLink.vue';
import { durationOf, watchedMsOf } from './wording.ts';

defineProps<{ alarms: Alarm[]; empty?: string }>();

const RANKS = { high: 0, medium: 1, low: 2 };

const clock = useClock();
/** A long table is drawn again only once a minute. */
const nowMs = computed(() => clock.nowMs - (clock.nowMs % MINUTE_MS));

const atWorst = (alarm: Alarm) => alarm.worst ?? alarm;
const messageOf = ({ worst, message }: Alarm): string =>
  worst ? t('atWorst', { message: say(worst.message) }) : say(message);
const endOf = ({ clearedMs }: Alarm): string => (clearedMs === null ? t('stands') : formatDateTime(clearedMs));
const acknowledgementOf = ({ acknowledgedMs, acknowledgedBy, note }: Alarm): string =>
  acknowledgedMs === null ? '–' : [acknowledgedBy, formatDateTime(acknowledgedMs), note].filter(Boolean).join(' · ');

const columns = computed<Column<Alarm>[]>(() => [
  { label: t('raisedAt'), text: ({ raisedMs }) => formatDateTime(raisedMs), sortBy: ({ raisedMs }) => raisedMs },
  {
    label: t('priority'),
    text: (alarm) => t(atWorst(alarm).priority),
    sortBy: (alarm) => RANKS[atWorst(alarm).priority],
  },
  { key: 'alarm', label: t('alarm'), wrap: true, text: messageOf },
  { key: 'end', label: t('clearedAt'), text: endOf, sortBy: ({ clearedMs }) => clearedMs ?? Number.MAX_SAFE_INTEGER },
  {
    label: t('duration'),
    wrap: true,
    text: (alarm) => durationOf(alarm, nowMs.value),
    sortBy: (alarm) => watchedMsOf(alarm, nowMs.value),
  },
  { label: t('acknowledgement'), wrap: true, text: acknowledgementOf },
]);
</script>

<template>
  <DataTable :caption="t('log')" :columns :rows="alarms" :empty="empty ?? t('emptyLog')">
    <template #alarm="{ row }"> {{ messageOf(row) }} <PlaceLink :alarm="{ ...row, ...row.worst }" /> </template>
    <template #end="{ row }">
      {{ endOf(row) }}
      <p v-if="row.ending" class="muted">{{ t(row.ending) }}</p>
    </template>
  </DataTable>
</template>
