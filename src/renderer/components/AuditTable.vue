<script setup lang="ts">
import { computed } from 'vue';
import type { AuditEntry } from '../../main/store/audit.ts';
import { formatDateTime } from '../format.ts';
import { say } from '../i18n.ts';
import { t as alarms } from '../locales/alarms.ts';
import { common } from '../locales/common.ts';
import { t } from '../locales/history.ts';
import { DataTable, type Column } from './index.ts';

defineProps<{ entries: AuditEntry[] }>();

/** These entries hold only the alarm's own words. */
const ALARM_EVENTS: Record<string, ((values: { message: string }) => string) | undefined> = {
  'alarm.raised': (values) => t('alarmRaised', values),
  'alarm.acknowledged': (values) => t('alarmAcknowledged', values),
  'alarm.escalated': (values) => alarms('auditEscalated', values),
  'alarm.cleared': (values) => alarms('auditCleared', values),
  'alarm.ended': (values) => alarms('auditEnded', values),
};

function eventOf({ action, summary }: AuditEntry): string {
  const message = say(summary);
  return ALARM_EVENTS[action]?.({ message }) ?? message;
}

const columns = computed<Column<AuditEntry>[]>(() => [
  { label: common('time'), text: ({ timeMs }) => formatDateTime(timeMs) },
  { label: t('event'), wrap: true, text: eventOf },
  { label: t('by'), text: ({ operator }) => operator ?? '–' },
  { label: common('note'), wrap: true, text: ({ note }) => note },
]);
</script>

<template>
  <DataTable :caption="t('audit')" :columns :rows="entries" :empty="t('noEntries')" />
</template>
