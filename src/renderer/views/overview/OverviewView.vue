<script setup lang="ts">
import { computed, ref } from 'vue';
import { useRouter } from 'vue-router';
import { devicesOf } from '../../../engine/devices/index.ts';
import { useQuery } from '../../client/useQuery.ts';
import OpenAlarms from '../../components/alarms/OpenAlarms.vue';
import LastHandover from '../../components/handover/LastHandover.vue';
import { EmptyState, PageFrame, PanelCard, QueryBlock, StatusBadge } from '../../components/index.ts';
import OutageDialog from '../../components/outages/OutageDialog.vue';
import DispatchChart from '../../components/plan/DispatchChart.vue';
import ChangeTable from '../../components/schedule/ChangeTable.vue';
import EnergyShort from '../../components/schedule/EnergyShort.vue';
import FallbackNotice from '../../components/schedule/FallbackNotice.vue';
import LatestPlanLink from '../../components/schedule/LatestPlanLink.vue';
import PinNotice from '../../components/schedule/PinNotice.vue';
import ScheduleBadges from '../../components/schedule/ScheduleBadges.vue';
import UnmetPins from '../../components/schedule/UnmetPins.vue';
import { linkTo, nameOf } from '../../components/schedule/wording.ts';
import { dayOf, formatAge } from '../../format.ts';
import { t as outages } from '../../locales/outages.ts';
import { t } from '../../locales/overview.ts';
import { shell } from '../../locales/shell.ts';
import { useClock, useCursor, useSites } from '../../stores/index.ts';
import { basisOf } from '../live/estimate.ts';
import CostTile from './CostTile.vue';
import DoubtCard from './DoubtCard.vue';
import OutageCard from './OutageCard.vue';
import PeakBar from './PeakBar.vue';
import StateTiles from './StateTiles.vue';
import TomorrowCard from './TomorrowCard.vue';
import { useOverview } from './useOverview.ts';
import VerdictBar from './VerdictBar.vue';

const sites = useSites();
const clock = useClock();
const cursor = useCursor();
const router = useRouter();
const overview = useOverview();
const active = useQuery('schedules.get', () =>
  overview.data?.active ? { scheduleId: overview.data.active.id } : undefined,
);
/** An estimate is of the site as it is now, and planned values of the site that was planned. */
const site = computed(() => (overview.data?.now?.source === 'plan' ? active.data : sites.current)?.site);
const hasAlarms = computed(() => Boolean(overview.data?.alarms.length));
const hasDevices = computed(() => sites.current && devicesOf(sites.current.site).length > 0);
const outage = ref<{ returning?: string }>();

function showWhy({ timeMs }: { timeMs: number }): void {
  cursor.timeMs = timeMs;
  void router.push({ path: '/dispatch', query: { day: dayOf(timeMs) } });
}

cursor.followClock();
</script>

<template>
  <PageFrame :title="shell('overview')">
    <template v-if="overview.data" #actions>
      <span v-if="overview.data.now?.measuredMs" class="muted">{{ basisOf(overview.data.now, clock.nowMs) }}</span>
      <StatusBadge v-else-if="overview.data.now" tone="notLive">{{ t('planned') }}</StatusBadge>
      <button v-if="hasDevices" type="button" class="small" @click="outage = {}">{{ outages('takeOutMenu') }}</button>
    </template>
    <QueryBlock v-slot="{ data }" :query="overview">
      <VerdictBar :overview="data" />
      <OpenAlarms v-if="hasAlarms" :alarms="data.alarms" />
      <UnmetPins :unmet="data.unmetPins" />
      <EnergyShort :notes="data.unserved" />
      <FallbackNotice v-if="data.active" :of="t('activePlan')" :fallbacks="active.data?.schedule.fallbacks" />
      <DoubtCard :doubts="data.doubts" />
      <OutageCard :out="data.devicesOut" @return="outage = { returning: $event }" />
      <OutageDialog v-if="outage" v-bind="outage" :out="data.devicesOut" @close="outage = undefined" />
      <div v-if="data.now || data.costSoFar" class="tiles one-row" role="group" :aria-label="t('stateNow')">
        <StateTiles v-if="data.now && site" :site :now="data.now" />
        <CostTile v-if="data.costSoFar && data.active" :cost="data.costSoFar" :day-cost="data.active.dayCost" />
      </div>
      <PeakBar v-if="data.peak" :peak="data.peak" :now="data.now" />
      <LastHandover :site-id="sites.id" />
      <PanelCard v-if="!data.active">
        <EmptyState :title="t('nothingToShow')" :advice="t('noPlanAdvice')"><LatestPlanLink /></EmptyState>
      </PanelCard>
      <QueryBlock v-else v-slot="{ data: plan }" :query="active">
        <div class="columns wide-left plan" :class="{ lower: data.peak }">
          <DispatchChart
            :title="t('activePlan')"
            :note="t('planAge', { name: nameOf(data.active), age: formatAge(data.active.createdMs, clock.nowMs) })"
            :site="plan.site"
            :periods="plan.timeline"
          >
            <template #actions><ScheduleBadges :summary="data.active" /></template>
            <PinNotice :detail="plan" :after-ms="clock.nowMs" />
          </DispatchChart>
          <PanelCard :title="t('next')">
            <template #actions
              ><RouterLink :to="linkTo('/dispatch', data.active)">{{ t('seePlan') }}</RouterLink></template
            >
            <ChangeTable
              :changes="data.nextChanges.slice(0, 10)"
              :caption="t('next')"
              :empty="t('noNext')"
              @pick="showWhy"
            />
          </PanelCard>
        </div>
      </QueryBlock>
      <div class="columns wide-left">
        <OpenAlarms v-if="!hasAlarms" :alarms="data.alarms" />
        <TomorrowCard :standing="data" />
      </div>
    </QueryBlock>
  </PageFrame>
</template>

<style scoped>
/* Eight tiles fit one row of the smallest window. */
.tiles {
  gap: 8px;
}

.tiles > :deep(.tile) {
  min-width: 0;
  padding-inline: 10px;
}

.plan {
  min-height: calc(100vh - 410px);
}

.plan.lower {
  min-height: calc(100vh - 458px);
}
</style>
