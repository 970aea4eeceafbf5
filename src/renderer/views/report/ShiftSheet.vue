<script setup lang="ts">
import { computed, watch } from 'vue';
import type { Span } from '../../../engine/common/time.ts';
import { useQuery } from '../../client/useQuery.ts';
import AlarmLog from '../../components/alarms/AlarmLog.vue';
import { formatLength } from '../../components/alarms/wording.ts';
import AuditTable from '../../components/AuditTable.vue';
import { formatShift } from '../../components/handover/wording.ts';
import { NoticeBar, PanelCard, QueryBlock, StatusBadge } from '../../components/index.ts';
import EnergyShort from '../../components/schedule/EnergyShort.vue';
import { dayOf, formatDateTime, siteLocale } from '../../format.ts';
import { t } from '../../locales/report.ts';
import { shell } from '../../locales/shell.ts';
import { useClock, useSites } from '../../stores/index.ts';
import HandoverBlock from './HandoverBlock.vue';
import OpenAtEnd from './OpenAtEnd.vue';
import OpenNow from './OpenNow.vue';
import ReportDay from './ReportDay.vue';

const props = defineProps<{ span: Span; hasSetPoints: boolean }>();

const MOST_ROWS = 1000;

const sites = useSites();
const clock = useClock();

const stage = computed(() => {
  if (clock.nowMs < props.span.fromMs) return 'future';
  return clock.nowMs < props.span.toMs ? 'current' : 'past';
});
const days = computed(() => [...new Set([props.span.fromMs, props.span.toMs - 1].map(dayOf))]);
const record = useQuery('shifts.record', () => ({ siteId: sites.id, shift: props.span, limit: MOST_ROWS }), [
  'sites',
  'schedules',
  'alarms',
  'profiles',
  'shifts',
  'live',
]);
watch(stage, record.reload);
const cutNote = (isCut?: boolean): string | undefined => (isCut ? t('tooMany', { count: MOST_ROWS }) : undefined);
</script>

<template>
  <PanelCard :title="sites.current?.summary.name">
    <p v-if="sites.current?.summary.isExample">
      <StatusBadge tone="notLive">{{ shell('exampleData') }}</StatusBadge>
    </p>
    <dl class="facts">
      <dt>{{ t('shift') }}</dt>
      <dd>
        {{ t('inZone', { span: formatShift(span), zone: siteLocale.timeZone }) }}
        <StatusBadge>{{ t(stage) }}</StatusBadge>
      </dd>
      <dt>{{ t('drawnUp') }}</dt>
      <dd>{{ formatDateTime(clock.nowMs) }}</dd>
    </dl>
  </PanelCard>
  <NoticeBar v-if="record.data?.gaps.length" tone="warning" :title="t('gaps')">
    <p v-for="(gap, at) in record.data.gaps" :key="at">
      {{ t('gap', { span: formatShift(gap), length: formatLength(gap.toMs - gap.fromMs), cause: t(gap.cause) }) }}
    </p>
  </NoticeBar>
  <EnergyShort :notes="record.data?.shortfalls" />
  <OpenNow v-if="stage === 'current'" />
  <OpenAtEnd v-else-if="record.data?.openAtEnd" :alarms="record.data.openAtEnd" :end-ms="span.toMs" />
  <HandoverBlock :span :record="record.data" :has-begun="stage !== 'future'" />
  <PanelCard :title="t('alarms')" :note="cutNote(record.data?.areAlarmsCut)">
    <QueryBlock v-slot="{ data }" :query="record">
      <AlarmLog :alarms="data.alarms" :empty="t('noAlarms')" :page-size="2 * MOST_ROWS" />
    </QueryBlock>
  </PanelCard>
  <PanelCard :title="t('events')" :note="cutNote(record.data?.events.length === MOST_ROWS)">
    <AuditTable v-if="record.data" :entries="record.data.events" :page-size="MOST_ROWS" />
  </PanelCard>
  <ReportDay v-for="day in days" :key="day" :day :span :has-set-points />
</template>
