<script setup lang="ts">
import type { ScheduleSummary } from '../../../main/store/schedules.ts';
import { useQuery } from '../../client/useQuery.ts';
import { PanelCard, QueryBlock } from '../../components/index.ts';
import DispatchChart from '../../components/plan/DispatchChart.vue';
import ComparisonPanel from '../../components/schedule/ComparisonPanel.vue';
import DecisionButtons from '../../components/schedule/DecisionButtons.vue';
import FirstMoves from '../../components/schedule/FirstMoves.vue';
import FoundNotice from '../../components/schedule/FoundNotice.vue';
import OtherCharges from '../../components/schedule/OtherCharges.vue';
import PinNotice from '../../components/schedule/PinNotice.vue';
import PlanFigures from '../../components/schedule/PlanFigures.vue';
import ScheduleBadges from '../../components/schedule/ScheduleBadges.vue';
import ScheduleFacts from '../../components/schedule/ScheduleFacts.vue';
import StaleNotice from '../../components/schedule/StaleNotice.vue';
import ViolationNotice from '../../components/schedule/ViolationNotice.vue';
import WeighingLead from '../../components/schedule/WeighingLead.vue';
import { linkTo, nameOf } from '../../components/schedule/wording.ts';
import { formatDay } from '../../format.ts';
import { t } from '../../locales/approval.ts';
import { onEachMinute } from '../../stores/index.ts';

const props = defineProps<{ summary: ScheduleSummary }>();
const ofProposal = () => ({ scheduleId: props.summary.id });
const ofSite = (): number => props.summary.siteId;
const detail = useQuery('schedules.get', ofProposal, ['schedules'], ofSite);
const weighing = useQuery(
  'schedules.weigh',
  ofProposal,
  ['sites', 'schedules', 'profiles', 'measurements', 'alarms'],
  ofSite,
);
onEachMinute(weighing.reload);
</script>

<template>
  <div class="row">
    <h2>{{ formatDay(summary.day) }} · {{ nameOf(summary) }}</h2>
    <ScheduleBadges :summary />
    <div class="row push">
      <RouterLink class="button quiet" :to="linkTo('/dispatch', summary)">{{ t('seeInFull') }}</RouterLink>
      <DecisionButtons :summary />
    </div>
  </div>
  <QueryBlock v-slot="{ data }" :query="detail">
    <QueryBlock v-slot="{ data: weighed }" :query="weighing">
      <WeighingLead v-if="weighed" :weighing="weighed" :schedule="data.schedule" subject="approval" />
    </QueryBlock>
    <StaleNotice :summary />
    <OtherCharges :charges="data.otherCharges" />
    <ViolationNotice :schedule="data.schedule" :is-weighed="weighing.data !== null && !weighing.error" />
    <ComparisonPanel
      v-if="weighing.data"
      :comparison="weighing.data"
      :labels="{ a: t('ifNot'), b: t('ifApproved') }"
      :currency="summary.currency"
    >
      <FirstMoves :weighing="weighing.data" :site="data.site" />
    </ComparisonPanel>
    <template v-else-if="weighing.data === null || weighing.error">
      <PlanFigures :detail="data" />
      <DispatchChart
        :site="data.site"
        :periods="data.timeline"
        :note="weighing.error ? undefined : t('firstOfDay')"
        :height="260"
      />
    </template>
    <FoundNotice :detail="data" />
    <PinNotice :detail="data" />
    <PanelCard><ScheduleFacts :summary :start-charges="data.startCharges" /></PanelCard>
  </QueryBlock>
</template>
