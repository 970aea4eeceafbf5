<script setup lang="ts">
import { computed, ref } from 'vue';
import { useRoute } from 'vue-router';
import { useQuery } from '../../client/useQuery.ts';
import {
  DayPicker,
  EmptyState,
  FormField,
  NoticeBar,
  PageFrame,
  PanelCard,
  QueryBlock,
} from '../../components/index.ts';
import LatestPlanLink from '../../components/schedule/LatestPlanLink.vue';
import { useDayVersions } from '../../components/schedule/useDayVersions.ts';
import { nameOf, optionOf } from '../../components/schedule/wording.ts';
import { formatDay } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/dispatch.ts';
import { shell } from '../../locales/shell.ts';
import { useCursor, useSites } from '../../stores/index.ts';
import PlanDialog from './PlanDialog.vue';
import ScheduleSheet from './ScheduleSheet.vue';

const cursor = useCursor();
const versions = useDayVersions();
const detail = useQuery('schedules.get', () => versions.shown && { scheduleId: versions.shown.id }, [
  'schedules',
  'sites',
]);
const sites = useSites();
const live = useQuery('live.status', () => (versions.list.data?.length === 0 ? { siteId: sites.id } : undefined), [
  'live',
]);
const isPlanning = ref('plan' in useRoute().query);

const options = computed(() => (versions.list.data ?? []).map(optionOf));
const waiting = computed(() =>
  versions.list.data?.findLast(({ state, id }) => state === 'proposed' && id > (versions.shown?.id ?? 0)),
);
</script>

<template>
  <PageFrame :title="shell('dispatch')">
    <template #actions>
      <DayPicker v-model="cursor.day" />
      <FormField
        v-if="options.length"
        :model-value="versions.shown?.id"
        :options
        :label="common('version')"
        hide-label
        @update:model-value="versions.choose"
      />
      <button type="button" :class="{ primary: !options.length }" @click="isPlanning = true">
        {{ t('planMenu') }}
      </button>
    </template>
    <NoticeBar v-if="waiting" tone="warning">
      {{ t('waiting', { name: nameOf(waiting) }) }}
      <template #actions>
        <button type="button" class="small" @click="versions.choose(waiting.id)">{{ t('showIt') }}</button>
      </template>
    </NoticeBar>
    <QueryBlock v-slot="{ data: list }" :query="versions.list">
      <PanelCard v-if="!list.length">
        <EmptyState
          :title="t('noPlan', { day: formatDay(cursor.day) })"
          :advice="t(live.data?.unverifiedHold?.day === cursor.day ? 'heldAdvice' : 'noPlanAdvice')"
          ><LatestPlanLink
        /></EmptyState>
      </PanelCard>
      <QueryBlock v-else v-slot="{ data }" :query="detail">
        <ScheduleSheet :detail="data" @proposed="versions.choose" />
      </QueryBlock>
    </QueryBlock>
    <PlanDialog
      v-if="isPlanning"
      :active="versions.list.data?.find(({ state }) => state === 'active')"
      @close="isPlanning = false"
      @proposed="versions.choose"
    />
  </PageFrame>
</template>
