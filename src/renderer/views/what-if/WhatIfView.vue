<script setup lang="ts">
import { computed } from 'vue';
import { useQuery } from '../../client/useQuery.ts';
import { DayPicker, EmptyState, NoticeBar, PageFrame, QueryBlock } from '../../components/index.ts';
import { sentences } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/whatIf.ts';
import { useCursor, useSites } from '../../stores/index.ts';
import WhatIfPanel from './WhatIfPanel.vue';

const sites = useSites();
const cursor = useCursor();

const versions = useQuery('schedules.list', () => ({ siteId: sites.id, day: cursor.day }), [
  'schedules',
  'sites',
  'profiles',
]);
const base = computed(
  () =>
    versions.data?.find(({ state }) => state === 'active') ??
    versions.data?.findLast(({ state }) => state !== 'rejected'),
);
const site = useQuery('sites.get', () => base.value && { siteId: sites.id, version: base.value.siteVersion });
const notice = computed(() => {
  if (!base.value) return '';
  const { state, version, isSynthetic, staleReasons } = base.value;
  const beside = t(state === 'active' ? 'besideActive' : 'besideLatest', { version });
  return sentences(beside, isSynthetic && t('synthetic'), staleReasons.length && t('stale'));
});
</script>

<template>
  <PageFrame :title="t('title')" :lead="t('lead')">
    <template #actions><DayPicker v-model="cursor.day" /></template>
    <QueryBlock :query="versions">
      <template v-if="base">
        <NoticeBar tone="notLive" :title="common('studyOnly')">{{ notice }}</NoticeBar>
        <QueryBlock v-slot="{ data }" :query="site"><WhatIfPanel :site="data.site" :base /></QueryBlock>
      </template>
      <EmptyState v-else :title="t('noPlan')" :advice="t('noPlanAdvice')" />
    </QueryBlock>
  </PageFrame>
</template>
