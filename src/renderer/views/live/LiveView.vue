<script setup lang="ts">
import { computed, ref } from 'vue';
import { isTraining, switchTraining } from '../../client/training.ts';
import { useAction } from '../../client/useAction.ts';
import { useQuery } from '../../client/useQuery.ts';
import {
  AppIcon,
  EmptyState,
  ErrorState,
  NoticeBar,
  PageFrame,
  PanelCard,
  QueryBlock,
  TabBar,
} from '../../components/index.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/live.ts';
import { t as meters } from '../../locales/meters.ts';
import { shell } from '../../locales/shell.ts';
import { onEachMinute, usePreferences, useSites } from '../../stores/index.ts';
import CycleLog from './CycleLog.vue';
import CycleSettings from './CycleSettings.vue';
import EstimateSheet from './EstimateSheet.vue';
import StationCard from './iec104/StationCard.vue';
import LatestValues from './LatestValues.vue';
import LiveSwitch from './LiveSwitch.vue';
import LiveTiles from './LiveTiles.vue';
import MeasuredChart from './MeasuredChart.vue';
import SourceCards from './SourceCards.vue';

const TABS = ['now', 'estimate', 'sources', 'station', 'settings'] as const;

const sites = useSites();
const preferences = usePreferences();
const site = (): { siteId: number } => ({ siteId: sites.id });
const status = useQuery('live.status', site, ['live', 'measurements', 'schedules', 'sites', 'alarms']);
const overview = useQuery('overview.get', site, ['live', 'measurements', 'schedules', 'sites']);
const settings = useQuery('live.settings', site, ['live']);
const station = useQuery('station.get', site, ['station', 'live', 'schedules', 'sites']);
const correcting = useAction('live.correctNow');
const training = useAction('training.start');

const tab = ref<(typeof TABS)[number]>('now');
const tabs = computed(() => TABS.map((value) => ({ value, label: t(`${value}Tab`) })));
const estimate = useQuery('live.estimate', () => (tab.value === 'estimate' ? site() : undefined), [
  'live',
  'measurements',
  'schedules',
  'sites',
]);
const waiting = computed(() => status.data?.runs.find(({ state }) => state === 'proposed'));

// Measurements age, and a plan runs out, with no event to say so.
onEachMinute(() => Promise.all([overview.reload(), estimate.reload(), station.reload()]));

async function correctNow(): Promise<void> {
  tab.value = 'now';
  await correcting.run({ ...site(), operator: preferences.operator });
}

async function startTraining(): Promise<void> {
  await training.run({});
  if (!training.error) switchTraining(true);
}
</script>

<template>
  <PageFrame :title="shell('live')" :lead="t('lead')">
    <template #actions>
      <button
        v-if="!isTraining"
        type="button"
        :disabled="training.isRunning"
        :aria-busy="training.isRunning"
        @click="startTraining"
      >
        <AppIcon name="flask" />{{ t('startTraining') }}
      </button>
      <button
        v-if="overview.data?.active"
        type="button"
        :disabled="correcting.isRunning"
        :aria-busy="correcting.isRunning"
        @click="correctNow"
      >
        {{ common('correctNow') }}
      </button>
      <LiveSwitch v-if="settings.data" :settings="settings.data" />
    </template>
    <ErrorState :error="training.error ?? correcting.error" />
    <QueryBlock v-slot="{ data }" :query="status">
      <NoticeBar v-if="data.fault" tone="alarm" :title="t('heldUp')">{{ say(data.fault) }}</NoticeBar>
      <NoticeBar v-if="waiting" tone="warning" :title="t('waiting')">
        {{ say(waiting.summary) }}
        <template #actions>
          <RouterLink class="button primary" to="/approval">{{ t('review') }}</RouterLink>
        </template>
      </NoticeBar>
      <NoticeBar v-else-if="!data.isRunning" :title="t('isOff')">{{ t('offAdvice') }}</NoticeBar>
      <LiveTiles :status="data" :station="station.data" />
      <TabBar v-model="tab" :label="t('views')" :tabs />
      <template v-if="tab === 'now'">
        <div class="columns">
          <MeasuredChart :channels="data.channels" />
          <LatestValues :status="data" :doubts="overview.data?.doubts" />
        </div>
        <CycleLog :runs="data.runs" />
      </template>
      <QueryBlock v-else-if="tab === 'estimate'" v-slot="{ data: state }" :query="estimate">
        <EstimateSheet
          v-if="state && sites.current"
          :site="sites.current.site"
          :estimate="state"
          :channels="data.channels"
          :now="overview.data?.now"
        />
        <PanelCard v-else><EmptyState :title="meters('noEstimate')" :advice="meters('noEstimateAdvice')" /></PanelCard>
      </QueryBlock>
      <StationCard v-else-if="tab === 'station'" :station />
      <QueryBlock v-else v-slot="{ data: stored }" :query="settings">
        <CycleSettings v-if="tab === 'settings'" :settings="stored" />
      </QueryBlock>
      <!-- A long point list that is being edited outlasts a look at another tab. -->
      <KeepAlive>
        <SourceCards v-if="tab === 'sources' && settings.data" :status="data" :settings="settings.data" />
      </KeepAlive>
    </QueryBlock>
  </PageFrame>
</template>
