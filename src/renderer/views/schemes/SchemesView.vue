<script setup lang="ts">
import { computed, ref } from 'vue';
import { addDays } from '../../../engine/common/time.ts';
import type { ReplaySummary } from '../../../main/store/replays.ts';
import { useAction } from '../../client/useAction.ts';
import { useQuery } from '../../client/useQuery.ts';
import {
  EmptyState,
  ErrorState,
  FormField,
  JobProgress,
  NoticeBar,
  PageFrame,
  PanelCard,
  QueryBlock,
} from '../../components/index.ts';
import { formatDateTime } from '../../format.ts';
import { listOf, say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t as replay } from '../../locales/replay.ts';
import { schemeMeaning, schemeName, t } from '../../locales/schemes.ts';
import { useCursor, useSites } from '../../stores/index.ts';
import { SCHEMES, useStudy } from '../replay/study.ts';
import StudyFields from '../replay/StudyFields.vue';
import StudyNotice from '../replay/StudyNotice.vue';
import FigureTable from './FigureTable.vue';
import SchemeCharts from './SchemeCharts.vue';

const MOST_REASONS = 3;

const sites = useSites();
const cursor = useCursor();
const study = useStudy();
// Today has no whole actuals yet.
const toDay = ref(cursor.day === cursor.today ? addDays(cursor.day, -1) : cursor.day);
const fromDay = ref(toDay.value);

const compare = useAction('replays.compare', { isDisposable: true });
const stored = useQuery('replays.list', () => ({ siteId: sites.id, kind: 'comparison' as const }), ['replays']);
const pickedId = ref<number>();
const shownId = computed({ get: () => pickedId.value ?? stored.data?.at(0)?.id, set: (id) => (pickedId.value = id) });
const shown = useQuery('replays.comparison', () => (shownId.value ? { replayId: shownId.value } : undefined));

const spanOf = (one: ReplaySummary): string =>
  one.fromDay === one.toDay ? one.toDay : t('span', { from: one.fromDay, to: one.toDay });
const choices = computed(() =>
  (stored.data ?? []).map((one) => ({ value: one.id, label: `${spanOf(one)} (${formatDateTime(one.createdMs)})` })),
);

async function run(): Promise<void> {
  const made = study.input && (await compare.run({ ...study.input, fromDay: fromDay.value, toDay: toDay.value }));
  if (made) pickedId.value = made.id;
}
</script>

<template>
  <PageFrame :title="t('title')" :lead="t('lead')">
    <template #actions>
      <FormField v-if="choices.length > 1" v-model="shownId" :label="t('earlier')" :options="choices" />
    </template>
    <form class="row fields no-print" @submit.prevent="run">
      <FormField v-model="fromDay" type="date" required :label="common('firstDay')" />
      <FormField v-model="toDay" type="date" required :label="common('lastDay')" />
      <StudyFields v-model:gamma-percent="study.gammaPercent" v-model:data="study.data" />
      <button class="primary" :disabled="!study.input">{{ t('run') }}</button>
      <JobProgress :label="replay('running')" :job="compare" />
    </form>
    <ErrorState :error="compare.error" />
    <QueryBlock :query="stored">
      <QueryBlock v-if="shownId" v-slot="{ data }" :query="shown">
        <StudyNotice :replay="data" />
        <NoticeBar
          v-if="data.result.skipped.length"
          tone="warning"
          :title="t('skipped', { count: data.result.skipped.length })"
        >
          <p>{{ listOf(data.result.skipped.map(({ day }) => day)) }}</p>
          <p v-for="{ day, reason } in data.result.skipped.slice(0, MOST_REASONS)" :key="day">{{ say(reason) }}</p>
        </NoticeBar>
        <FigureTable :comparison="data.result" :currency="data.site.currency" :title="spanOf(data)" />
        <SchemeCharts :comparison="data.result" :site="data.site" />
      </QueryBlock>
      <EmptyState v-else :title="t('empty')" :advice="t('emptyAdvice')" />
    </QueryBlock>
    <PanelCard :title="t('meanings')">
      <dl class="facts">
        <template v-for="scheme in SCHEMES" :key="scheme">
          <dt>{{ schemeName(scheme) }}</dt>
          <dd>{{ schemeMeaning(scheme) }}</dd>
        </template>
      </dl>
    </PanelCard>
  </PageFrame>
</template>
