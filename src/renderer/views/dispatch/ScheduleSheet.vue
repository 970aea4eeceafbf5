<script setup lang="ts">
import { computed, ref, shallowRef } from 'vue';
import { AppIcon, TabBar, TimeCursor } from '../../components/index.ts';
import ChargeChart from '../../components/plan/ChargeChart.vue';
import CostTable from '../../components/plan/CostTable.vue';
import DispatchChart from '../../components/plan/DispatchChart.vue';
import { formatSpan, slotsOf } from '../../components/plan/periods.ts';
import ReactiveChart from '../../components/plan/ReactiveChart.vue';
import VoltageChart from '../../components/plan/VoltageChart.vue';
import DecisionButtons from '../../components/schedule/DecisionButtons.vue';
import ExportButtons from '../../components/schedule/ExportButtons.vue';
import FoundNotice from '../../components/schedule/FoundNotice.vue';
import OtherCharges from '../../components/schedule/OtherCharges.vue';
import PinNotice from '../../components/schedule/PinNotice.vue';
import PlanFigures from '../../components/schedule/PlanFigures.vue';
import ScheduleBadges from '../../components/schedule/ScheduleBadges.vue';
import StaleNotice from '../../components/schedule/StaleNotice.vue';
import type { ScheduleDetail } from '../../components/schedule/useDayVersions.ts';
import ViolationNotice from '../../components/schedule/ViolationNotice.vue';
import { nameOf } from '../../components/schedule/wording.ts';
import { devicesOf } from '../../../engine/devices/index.ts';
import { formatDay } from '../../format.ts';
import { t } from '../../locales/dispatch.ts';
import { useCursor } from '../../stores/index.ts';
import AboutVersion from './AboutVersion.vue';
import BindingLimits from './BindingLimits.vue';
import MarginalPrices from './MarginalPrices.vue';
import PinDialog from './PinDialog.vue';
import type { PinTarget } from './pins.ts';
import ReasonPanel from './ReasonPanel.vue';
import SetPointPanel from './SetPointPanel.vue';

const props = defineProps<{ detail: ScheduleDetail }>();
const emit = defineEmits<{ proposed: [id: number] }>();

const cursor = useCursor();
const tab = ref<'charts' | 'setPoints' | 'limits'>('charts');
const tabs = computed(() => t.options('charts', 'setPoints', 'limits'));
const pinning = shallowRef<{ detail: ScheduleDetail; target?: PinTarget }>();

const slots = computed(() => slotsOf(props.detail.timeline));
const period = computed(() => slots.value.periods[cursor.indexIn(slots.value.timesMs)]);
const plan = computed(() => ({ site: props.detail.site, periods: props.detail.timeline }));
const canPin = computed(
  () => devicesOf(props.detail.site).length > 0 || props.detail.site.grid.tapChanger !== undefined,
);
const solvedSpan = computed(() => {
  const { summary, schedule, timeline } = props.detail;
  const isWholeDay = schedule.periods.length === timeline.length;
  return isWholeDay ? undefined : t('onlySolved', { span: formatSpan(summary.startMs, summary.endMs) });
});
</script>

<template>
  <div class="row">
    <h2>{{ formatDay(detail.summary.day) }} · {{ nameOf(detail.summary) }}</h2>
    <ScheduleBadges :summary="detail.summary" />
    <div class="row push">
      <ExportButtons :schedule-id="detail.summary.id" />
      <button v-if="canPin" type="button" @click="pinning = { detail }">
        <AppIcon name="pin" />{{ t('pinMenu') }}
      </button>
      <DecisionButtons :summary="detail.summary" is-weighed />
    </div>
  </div>
  <StaleNotice :summary="detail.summary" />
  <OtherCharges :charges="detail.otherCharges" />
  <ViolationNotice :schedule="detail.schedule" />
  <FoundNotice :detail />
  <PinNotice :detail />
  <PlanFigures :detail />
  <div class="toolbar">
    <TabBar v-model="tab" :label="t('views')" :tabs />
    <TimeCursor :times-ms="slots.timesMs" />
  </div>
  <template v-if="tab === 'limits'">
    <MarginalPrices :detail :period />
    <BindingLimits :detail />
  </template>
  <div v-else class="columns wide-left">
    <DispatchChart v-if="tab === 'charts'" v-bind="plan" :height="290" />
    <SetPointPanel v-else :detail :period />
    <ReasonPanel :detail :period @pin="pinning = { detail, target: $event }" />
  </div>
  <template v-if="tab === 'charts'">
    <div class="columns">
      <VoltageChart v-bind="plan" />
      <ReactiveChart v-bind="plan" />
      <ChargeChart v-bind="plan" />
      <CostTable :schedule="detail.schedule" :currency="detail.site.currency" :note="solvedSpan" />
    </div>
    <AboutVersion :detail />
  </template>
  <PinDialog
    v-if="pinning"
    v-bind="pinning"
    :time-ms="period.timeMs"
    @close="pinning = undefined"
    @proposed="emit('proposed', $event)"
  />
</template>

<style scoped>
.toolbar {
  position: sticky;
  top: -12px;
  z-index: 3;
  display: grid;
  grid-template-columns: auto minmax(0, 1fr);
  align-items: center;
  gap: 20px;
  margin-block: -4px;
  padding-block: 4px;
  background: var(--background);
}
</style>
