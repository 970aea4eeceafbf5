<script setup lang="ts">
import { computed } from 'vue';
import type { Alarm } from '../../../main/store/alarms.ts';
import { formatDateTime } from '../../format.ts';
import { say } from '../../i18n.ts';
import { t } from '../../locales/alarms.ts';
import DataTable from '../DataTable.vue';
import type { Column } from '../table.ts';

defineProps<{ alarms: Alarm[] }>();

const acknowledgementOf = ({ acknowledgedMs, acknowledgedBy, note }: Alarm): string =>
  acknowledgedMs === null ? '–' : [acknowledgedBy, formatDateTime(acknowledgedMs), note].filter(Boolean).join(' · ');

const columns = computed<Column<Alarm>[]>(() => [
  { key: 'raised', label: t('raisedAt'), text: ({ raisedMs }) => formatDateTime(raisedMs) },
  { key: 'priority', label: t('priority'), text: ({ priority }) => t(priority) },
  { key: 'alarm', label: t('alarm'), wrap: true, text: ({ message }) => say(message) },
  {
    key: 'cleared',
    label: t('clearedAt'),
    text: ({ clearedMs }) => (clearedMs === null ? '–' : formatDateTime(clearedMs)),
  },
  { key: 'acknowledged', label: t('acknowledgement'), wrap: true, text: acknowledgementOf },
]);
</script>

<template>
  <DataTable :caption="t('log')" :columns :rows="alarms" :empty="t('emptyLog')" />
</template>
