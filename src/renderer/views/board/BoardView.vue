<script setup lang="ts">
import { computed, onScopeDispose, ref, shallowRef } from 'vue';
import type { Text } from '../../../engine/common/text.ts';
import { onEvent } from '../../client/client.ts';
import { useAction } from '../../client/useAction.ts';
import { useQuery } from '../../client/useQuery.ts';
import { ErrorState, JobProgress, PageFrame, QueryBlock, TabBar } from '../../components/index.ts';
import { sentences } from '../../i18n.ts';
import { t } from '../../locales/board.ts';
import { shell } from '../../locales/shell.ts';
import { onEachMinute, useConfirmation, usePreferences } from '../../stores/index.ts';
import { worstFirst } from './ranking.ts';
import SiteTable from './SiteTable.vue';
import TomorrowList from './TomorrowList.vue';

/** With many sites something changes all the time. */
const REFRESH_MS = 1500;

const preferences = usePreferences();
const confirmation = useConfirmation();
const board = useQuery('board.get', () => ({}));
const planning = useAction('board.planTomorrow');
const tab = ref<'now' | 'tomorrow'>('now');
const tabs = computed(() => t.options('now', 'tomorrow'));
const failures = shallowRef(new Map<number, Text>());

const rows = computed(() => worstFirst(board.data ?? []));
const summary = computed(() => {
  const count = rows.value.filter(({ verdict }) => verdict.tone === 'alarm' || verdict.tone === 'warning').length;
  return board.data && t(count ? 'summary' : 'noneNeeds', { count, total: rows.value.length });
});

let timer: ReturnType<typeof setTimeout> | undefined;
onEvent((event) => {
  if (event.type !== 'changed') return;
  timer ??= setTimeout(() => {
    timer = undefined;
    void board.reload();
  }, REFRESH_MS);
});
onScopeDispose(() => clearTimeout(timer));
onEachMinute(board.reload);

async function planAll(): Promise<void> {
  tab.value = 'tomorrow';
  const days = await planning.run({ operator: preferences.operator });
  await board.reload();
  if (!days) return;
  failures.value = new Map(days.flatMap((one) => ('failure' in one ? [[one.siteId, one.failure]] : [])));
  const failed = failures.value.size;
  const counts = sentences(
    t('plannedCount', { count: days.length - failed }),
    failed && t('failedCount', { count: failed }),
  );
  confirmation.show(days.length ? counts : t('allPlanned'));
}
</script>

<template>
  <PageFrame :title="shell('board')" :lead="summary">
    <template #actions>
      <button type="button" :disabled="planning.isRunning" @click="planAll">{{ t('planAll') }}</button>
    </template>
    <TabBar v-model="tab" :label="t('views')" :tabs />
    <JobProgress :label="t('planning')" :job="planning" />
    <ErrorState :error="planning.error" />
    <QueryBlock :query="board">
      <SiteTable v-if="tab === 'now'" :rows />
      <TomorrowList v-else :rows :failures @approved="board.reload" />
    </QueryBlock>
  </PageFrame>
</template>
