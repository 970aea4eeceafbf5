<script setup lang="ts">
import { computed, useTemplateRef, watch } from 'vue';
import type { Place } from '../../../engine/alarms/condition.ts';
import { devicesOf } from '../../../engine/devices/index.ts';
import type { FeederNow } from '../../../main/service/live/feederNow.ts';
import { NoticeBar } from '../../components/index.ts';
import { t } from '../../locales/diagram.ts';
import BranchPanel from './BranchPanel.vue';
import BusPanel from './BusPanel.vue';
import DevicePanel from './DevicePanel.vue';
import DiagramCard from './DiagramCard.vue';
import FeederPanel from './FeederPanel.vue';
import { groupsOf } from './feeders.ts';
import HeatMap from './HeatMap.vue';
import { layOut } from './layout.ts';
import { locator, marksAt, marksOf, type Selection } from './marks.ts';
import MeterTable from './MeterTable.vue';
import type { Sheet } from './sheets.ts';
import VoltageProfile from './VoltageProfile.vue';

const props = defineProps<Sheet & { feeder: FeederNow }>();
/** What is open. It is kept as a place, since a branch may feed another bus in another view. */
const place = defineModel<Place>();
const sought = defineModel<boolean>('isSought');

const layout = computed(() => layOut(props.network));
const groups = computed(() => groupsOf(layout.value));
const devices = computed(() => devicesOf(props.snapshot.site));
const locate = computed(() => locator(layout.value, devices.value));
const marks = computed(() => marksOf(props.feeder, locate.value, props.isNow));

const selection = computed({
  get: () => locate.value(place.value),
  set(to: Selection | undefined) {
    place.value = to && (to.deviceId ? { device: to.deviceId } : to.branch ? { branch: to.branch } : { bus: to.busId });
  },
});
const node = computed(() => selection.value && layout.value.byId.get(selection.value.busId));
const device = computed(() => devices.value.find(({ id }) => id === selection.value?.deviceId));
const own = computed(() => (selection.value ? marksAt(marks.value, selection.value) : marks.value));
const side = useTemplateRef('side');

function goTo(to: Selection): void {
  selection.value = to;
  sought.value = true;
}

watch(place, () => side.value?.scrollTo(0, 0));
watch(sought, () => sought.value && side.value?.closest('main')?.scrollTo(0, 0));
</script>

<template>
  <NoticeBar v-if="snapshot.period?.isCollapsed" tone="alarm">{{
    t(snapshot.basis === 'planned' ? 'collapsed' : 'noFit')
  }}</NoticeBar>
  <NoticeBar v-if="place && !selection" tone="warning">{{ t('placeGone') }}</NoticeBar>
  <div class="sheet" :class="{ tall: layout.rows > 8 }">
    <DiagramCard v-model="selection" v-model:is-sought="sought" :title :layout :groups :devices :snapshot :marks />
    <div ref="side" class="stack side" role="group" tabindex="0" :aria-label="t('details')">
      <DevicePanel v-if="device" v-model="selection" :device :snapshot :marks="own" :day />
      <BranchPanel
        v-else-if="node && selection?.branch"
        v-model="selection"
        :name="selection.branch"
        :layout
        :node
        :snapshot
        :marks="own"
      />
      <BusPanel v-else-if="node" v-model="selection" :node :devices :snapshot :marks="own" :day :at />
      <FeederPanel v-else :layout :devices :snapshot :marks :now="feeder.now" @go="goTo" />
    </div>
  </div>
  <div :class="{ columns: day || (snapshot.period && marks.meters.length) }">
    <VoltageProfile v-if="snapshot.period" v-model="selection" :layout :groups :snapshot :marks :day :note="title" />
    <HeatMap v-if="day" v-model="selection" :groups :day :at />
    <MeterTable v-else-if="marks.meters.length" :meters="marks.meters" @go="goTo" />
  </div>
</template>

<style scoped>
.sheet {
  display: grid;
  grid-template: clamp(490px, 100vh - 215px, 620px) / minmax(0, 1fr) clamp(300px, 26%, 400px);
  gap: var(--gap);
}

.sheet.tall {
  grid-template-rows: max(490px, 100vh - 168px);
}

.side {
  overflow: auto;
}

.side > :deep(:last-child) {
  flex-grow: 1;
}

@media screen and (width < 1000px) {
  .sheet,
  .sheet.tall {
    grid-template: 490px auto / minmax(0, 1fr);
  }
}
</style>
