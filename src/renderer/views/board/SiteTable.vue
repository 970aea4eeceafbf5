<script setup lang="ts">
import { computed } from 'vue';
import { DataTable, PanelCard, StatusBadge, type Column } from '../../components/index.ts';
import { tomorrowBadgeOf } from '../../components/schedule/tomorrow.ts';
import { formatAge, formatNumber } from '../../format.ts';
import { say } from '../../i18n.ts';
import { t } from '../../locales/board.ts';
import { common } from '../../locales/common.ts';
import { shell } from '../../locales/shell.ts';
import { useClock } from '../../stores/index.ts';
import type { RankedRow } from './ranking.ts';
import { useSiteLink } from './useSiteLink.ts';

defineProps<{ rows: RankedRow[] }>();
const clock = useClock();
const open = useSiteLink();

function voltageOf({ now }: RankedRow): string {
  if (!now) return '–';
  const range = now.isCollapsed
    ? common('noSolution')
    : [now.minVoltagePu, now.maxVoltagePu].map((pu) => formatNumber(pu, 3)).join('–');
  return now.source === 'plan' ? `${range} · ${t('planned')}` : range;
}

function ageOf({ measuredMs, isLive, nowMs }: RankedRow): string {
  const age = measuredMs === null ? t('noData') : formatAge(measuredMs, Math.max(nowMs, clock.nowMs));
  return isLive ? age : measuredMs === null ? t('notLive') : `${age} · ${t('notLive')}`;
}

const columns = computed<Column<RankedRow>[]>(() => [
  { key: 'site', label: t('site'), sortBy: ({ site }) => site.name },
  { key: 'state', label: t('state'), wrap: true, sortBy: ({ rank }) => rank },
  { label: t('voltage'), unit: 'pu', text: voltageOf, sortBy: ({ now }) => now?.minVoltagePu },
  { label: t('data'), text: ageOf, sortBy: ({ measuredMs }) => measuredMs ?? 0 },
  { key: 'alarms', label: t('alarms'), numeric: true, sortBy: ({ attention }) => attention.open.length },
  { key: 'approvals', label: t('approvals'), numeric: true, sortBy: ({ proposals }) => proposals.length },
  { key: 'tomorrow', label: t('tomorrow'), sortBy: (row) => tomorrowBadgeOf(row).words },
]);
</script>

<template>
  <PanelCard>
    <DataTable :caption="shell('board')" :columns :rows>
      <template #site="{ row: { site } }">
        <button type="button" class="quiet small" translate="no" @click="open(site.id, '/')">{{ site.name }}</button>
        <StatusBadge v-if="site.isExample" tone="notLive">{{ t('example') }}</StatusBadge>
      </template>
      <template #state="{ row: { verdict, attention, lastBreach } }">
        <StatusBadge v-if="verdict.tone === 'alarm' || verdict.tone === 'warning'" :tone="verdict.tone">{{
          verdict.title
        }}</StatusBadge>
        <template v-else>{{ verdict.title }}</template>
        {{ attention.standing.length && !lastBreach ? say(attention.standing[0].alarm.message) : verdict.text }}
      </template>
      <template #alarms="{ row: { site, attention } }">
        <span v-if="attention.shelved.length" class="muted"
          >{{ t('shelved', { count: attention.shelved.length }) }} ·
        </span>
        <button
          v-if="attention.open.length"
          type="button"
          class="small"
          :aria-label="t('alarmsOf', { count: attention.open.length, site: site.name })"
          @click="open(site.id, '/alarms')"
        >
          {{ attention.open.length }}
        </button>
        <span v-else class="muted">0</span>
      </template>
      <template #approvals="{ row: { site, proposals } }">
        <button
          v-if="proposals.length"
          type="button"
          class="small"
          :aria-label="t('approvalsOf', { count: proposals.length, site: site.name })"
          @click="open(site.id, '/approval')"
        >
          {{ proposals.length }}
        </button>
        <span v-else class="muted">0</span>
      </template>
      <template #tomorrow="{ row }">
        <StatusBadge :tone="tomorrowBadgeOf(row).tone">{{ tomorrowBadgeOf(row).words }}</StatusBadge>
      </template>
    </DataTable>
  </PanelCard>
</template>
