<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { useRoute, type LocationQuery } from 'vue-router';
import type { Place } from '../../../engine/alarms/condition.ts';
import { useQuery } from '../../client/useQuery.ts';
import {
  DayPicker,
  ErrorState,
  FormField,
  LoadingState,
  NoticeBar,
  PageFrame,
  StatusBadge,
  TabBar,
  TimeCursor,
} from '../../components/index.ts';
import { networkAsFound } from '../../components/schedule/found.ts';
import ScheduleBadges from '../../components/schedule/ScheduleBadges.vue';
import { useDayVersions } from '../../components/schedule/useDayVersions.ts';
import { optionOf } from '../../components/schedule/wording.ts';
import { dayOf } from '../../format.ts';
import { sentences } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/diagram.ts';
import { t as overview } from '../../locales/overview.ts';
import { onEachMinute, useClock, useCursor, useSites } from '../../stores/index.ts';
import { basisOf } from '../live/estimate.ts';
import { feederDayOf, type FeederDay } from './feederDay.ts';
import FeederSheet from './FeederSheet.vue';
import { sheetOfNow, sheetOfPlan, type Sheet } from './sheets.ts';

const [route, clock, cursor, sites] = [useRoute(), useClock(), useCursor(), useSites()];
const view = ref<'nowView' | 'planView'>('nowView');
const isNow = computed(() => view.value === 'nowView');
const place = ref<Place>();
const isSought = ref(false);
const isSiteGone = ref(false);

function placeIn({ bus, branch, device }: LocationQuery): Place | undefined {
  if (typeof bus === 'string') return { bus: Number(bus) };
  if (typeof branch === 'string') return { branch };
  return typeof device === 'string' ? { device } : undefined;
}

/** `useDayVersions` then takes the link out of the address. */
function follow(query: LocationQuery): void {
  const { site, at, day, schedule } = query;
  if (Object.keys(query).length === 0) return;
  isSiteGone.value = site !== undefined && Number(site) !== sites.id;
  if (isSiteGone.value) return;
  const atMs = new Date(Number(at)).getTime();
  if (atMs) [cursor.timeMs, cursor.day] = [atMs, dayOf(atMs)];
  view.value = atMs || day || schedule ? 'planView' : 'nowView';
  place.value = placeIn(query);
  isSought.value = place.value !== undefined;
}

watch(() => route.query, follow, { immediate: true });

const versions = useDayVersions();
const feeder = useQuery('live.feeder', () => ({ siteId: sites.id }), [
  'sites',
  'schedules',
  'alarms',
  'measurements',
  'profiles',
  'live',
]);
onEachMinute(feeder.reload);

/** The state now needs a plan only where it stands in for measurements. */
const wanted = computed(() => {
  if (!isNow.value) return versions.shown;
  return (feeder.data?.now?.source === 'plan' && feeder.data.active) || undefined;
});
const wantedId = (): { scheduleId: number } | undefined => wanted.value && { scheduleId: wanted.value.id };
const detail = useQuery('schedules.get', wantedId);
const network = useQuery('schedules.network', wantedId);

const queries = [feeder, versions.list, detail, network];
const error = computed(() => queries.find((query) => query.error)?.error);
const isLoading = computed(() => queries.some((query) => query.isLoading));
const options = computed(() => (versions.list.data ?? []).map(optionOf));

const day = computed((): FeederDay | undefined => {
  const [{ data }, state] = [detail, network.data];
  if (!data || data.summary.id !== wanted.value?.id || !state || network.isLoading) return undefined;
  return feederDayOf(data.site, data.timeline, state);
});

/** While another plan loads, the last whole sheet stays under its own title, so that the view keeps its zoom. */
const sheet = computed<Sheet | undefined>((last) => {
  const site = sites.current?.site;
  if (!site || !feeder.data || (wanted.value ? !day.value : !isNow.value && !versions.list.data)) return last;
  if (isNow.value) return sheetOfNow(site, feeder.data, day.value);
  return sheetOfPlan(site, day.value, cursor.indexIn(day.value?.timesMs ?? []));
});
const switching = computed(() =>
  sheet.value?.day && detail.data?.found ? networkAsFound(detail.data.site, detail.data.found) : [],
);
</script>

<template>
  <PageFrame :title="t('title')" :aria-busy="isLoading">
    <template #actions>
      <template v-if="!isNow">
        <ScheduleBadges v-if="versions.shown" :summary="versions.shown" />
        <DayPicker v-model="cursor.day" />
        <FormField
          v-if="options.length > 1"
          :model-value="versions.shown?.id"
          :options
          :label="common('version')"
          hide-label
          @update:model-value="versions.choose"
        />
      </template>
      <span v-else-if="feeder.data?.now?.source === 'measured'" class="muted">{{
        basisOf(feeder.data.now, clock.nowMs)
      }}</span>
      <StatusBadge v-else-if="feeder.data?.now" tone="notLive">{{ overview('planned') }}</StatusBadge>
      <TabBar v-model="view" :label="t('views')" :tabs="t.options('nowView', 'planView')" />
    </template>
    <NoticeBar v-if="isSiteGone" tone="warning">{{ t('siteGone') }}</NoticeBar>
    <ErrorState v-if="error" :error @retry="queries.forEach((query) => query.reload())" />
    <template v-else-if="sheet && feeder.data">
      <NoticeBar v-if="sheet.isNow && sheet.snapshot.basis !== 'estimated'">
        {{ t(sheet.snapshot.basis === 'planned' ? 'planStandsIn' : 'nothingKnown') }}
      </NoticeBar>
      <NoticeBar v-else-if="!sheet.isNow && !sheet.day">
        {{ t('noPlan') }}
        <template #actions>
          <RouterLink class="button small" to="/dispatch?plan">{{ t('toDispatch') }}</RouterLink>
        </template>
      </NoticeBar>
      <NoticeBar v-else-if="switching.length" :title="t('asFound')">{{ sentences(...switching) }}</NoticeBar>
      <TimeCursor v-if="sheet.day" :times-ms="sheet.day.timesMs" />
      <FeederSheet v-model="place" v-model:is-sought="isSought" v-bind="sheet" :feeder="feeder.data" />
    </template>
    <LoadingState v-else />
  </PageFrame>
</template>
