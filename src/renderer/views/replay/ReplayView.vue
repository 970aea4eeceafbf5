<script setup lang="ts">
import { computed, ref } from 'vue';
import type { Scheme } from '../../../engine/realtime/scheme.ts';
import { useAction } from '../../client/useAction.ts';
import { useQuery } from '../../client/useQuery.ts';
import {
  DayPicker,
  EmptyState,
  ErrorState,
  FormField,
  JobProgress,
  PageFrame,
  QueryBlock,
} from '../../components/index.ts';
import { areFieldsValid } from '../../components/typed/validity.ts';
import { t } from '../../locales/replay.ts';
import { schemeName } from '../../locales/schemes.ts';
import { useCursor, useSites } from '../../stores/index.ts';
import DayWalk from './DayWalk.vue';
import { SCHEMES, useStudy } from './study.ts';
import StudyFields from './StudyFields.vue';
import StudyNotice from './StudyNotice.vue';

const sites = useSites();
const cursor = useCursor();
const study = useStudy();
const scheme = ref<Scheme>('rolling');
const schemes = computed(() => schemeName.options(...SCHEMES));

const walk = useAction('replays.walk', { isDisposable: true });
const stored = useQuery('replays.list', () => ({ siteId: sites.id, kind: 'walkthrough' as const, limit: 1000 }), [
  'replays',
]);
const latestId = computed(() => stored.data?.find(({ fromDay }) => fromDay === cursor.day)?.id);
const shown = useQuery('replays.walkthrough', () => (latestId.value ? { replayId: latestId.value } : undefined));

function run(): void {
  if (study.input) void walk.run({ ...study.input, day: cursor.day, scheme: scheme.value });
}

/** Replays the day that is shown once more. Nothing before `timeMs` can change. */
function correctAt(timeMs: number): void {
  if (!shown.data) return;
  const { siteId, fromDay, gamma, data, result } = shown.data;
  const forcedMs = [...new Set([...result.forcedMs, timeMs])];
  void walk.run({ siteId, day: fromDay, gamma, data, scheme: result.replay.scheme, forcedMs });
}
</script>

<template>
  <PageFrame :title="t('title')" :lead="t('lead')">
    <template #actions><DayPicker v-model="cursor.day" /></template>
    <form class="row fields no-print" @submit.prevent="areFieldsValid() && run()">
      <FormField v-model="scheme" :label="t('scheme')" :options="schemes" />
      <StudyFields v-model:gamma-percent="study.gammaPercent" v-model:data="study.data" />
      <button class="primary" :disabled="!study.input">{{ t('run') }}</button>
      <JobProgress :label="t('running')" :job="walk" />
    </form>
    <ErrorState :error="walk.error" />
    <QueryBlock :query="stored">
      <QueryBlock v-if="latestId" v-slot="{ data }" :query="shown">
        <StudyNotice :replay="data" />
        <DayWalk
          :walk="data.result"
          :site="data.site"
          :gamma="data.gamma"
          :is-busy="walk.isRunning"
          @correct="correctAt"
        />
      </QueryBlock>
      <EmptyState v-else :title="t('empty')" :advice="t('emptyAdvice')" />
    </QueryBlock>
  </PageFrame>
</template>
