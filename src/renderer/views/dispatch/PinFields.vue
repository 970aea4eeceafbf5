<script setup lang="ts">
import { computed } from 'vue';
import type { Site } from '../../../engine/site/schema.ts';
import { FormField } from '../../components/index.ts';
import { formatEnd } from '../../components/plan/periods.ts';
import { devicesOf } from '../../../engine/devices/index.ts';
import { formatTime } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/dispatch.ts';
import { t as outages } from '../../locales/outages.ts';
import { FURTHER_NOTICE, type PinEntry, type PinTarget } from './pins.ts';

const props = defineProps<{
  site: Site;
  /** The bounds of the periods that can still be changed. */
  boundsMs: number[];
  /** The day has not ended, so a device can go out until further notice. */
  isOpenEnded: boolean;
}>();
const emit = defineEmits<{ retarget: [target: PinTarget] }>();
const entry = defineModel<PinEntry>({ required: true });

const devices = computed(() => devicesOf(props.site));
const device = computed(() => devices.value.find(({ id }) => id === entry.value.target));
const targets = computed<{ value: PinTarget; label: string }[]>(() => [
  ...devices.value.map(({ id, type }) => ({ value: id, label: `${id} · ${common(type)}` })),
  ...(props.site.grid.tapChanger ? [{ value: null, label: common('tap') }] : []),
]);
const actions = computed(() => {
  const offered: PinEntry['action'][] = device.value?.isSwitched ? ['hold', 'out', 'on', 'off'] : ['hold', 'out'];
  return t.options(...offered.slice(0, device.value ? undefined : 1));
});
const timesMs = computed(() =>
  [...new Set([...props.boundsMs, entry.value.fromMs, entry.value.toMs])]
    .filter((timeMs) => timeMs !== FURTHER_NOTICE)
    .sort((a, b) => a - b),
);
const starts = computed(() => timesMs.value.slice(0, -1).map((value) => ({ value, label: formatTime(value) })));
const ends = computed(() => [
  ...timesMs.value.filter((value) => value > entry.value.fromMs).map((value) => ({ value, label: formatEnd(value) })),
  ...(device.value && props.isOpenEnded ? [{ value: FURTHER_NOTICE, label: outages('furtherNotice') }] : []),
]);
const kwHint = computed(() => {
  const { store, sheddable, consumer } = device.value ?? {};
  return store ? t('batterySign') : sheddable ? t('sheddingSign') : consumer && t('drawingSign');
});

// Only an outage can last until further notice.
function endAt(toMs = entry.value.toMs): void {
  Object.assign(entry.value, { toMs }, toMs === FURTHER_NOTICE && { action: 'out' });
}

function act(action = entry.value.action): void {
  const toMs = action === 'out' ? entry.value.toMs : Math.min(entry.value.toMs, Math.max(...timesMs.value));
  Object.assign(entry.value, { action, toMs });
}

const needsValue = computed(() => entry.value.kw === undefined && entry.value.kvar === undefined);

function startAt(fromMs = entry.value.fromMs): void {
  const nextMs = timesMs.value[timesMs.value.indexOf(fromMs) + 1];
  Object.assign(entry.value, { fromMs, toMs: Math.max(entry.value.toMs, nextMs) });
}
</script>

<template>
  <FormField
    :model-value="entry.target"
    :options="targets"
    :label="common('device')"
    @update:model-value="emit('retarget', $event ?? null)"
  />
  <FormField :model-value="entry.fromMs" :options="starts" :label="t('from')" @update:model-value="startAt" />
  <FormField :model-value="entry.toMs" :options="ends" :label="t('until')" @update:model-value="endAt" />
  <FormField :model-value="entry.action" :options="actions" :label="t('action')" @update:model-value="act" />
  <div class="values">
    <FormField
      v-if="!device"
      v-model="entry.tap"
      type="number"
      :label="t('position')"
      :min="site.grid.tapChanger?.min"
      :max="site.grid.tapChanger?.max"
      step="1"
      required
    />
    <template v-else-if="entry.action === 'hold'">
      <FormField
        v-if="device.hasKw"
        v-model="entry.kw"
        type="number"
        :label="t('active')"
        unit="kW"
        :hint="kwHint"
        :placeholder="t('free')"
        :required="needsValue"
      />
      <FormField
        v-if="device.hasKvar"
        v-model="entry.kvar"
        type="number"
        :label="t('reactive')"
        unit="kvar"
        :hint="t('kvarSign')"
        :placeholder="t('free')"
        :required="needsValue"
      />
    </template>
  </div>
</template>

<style scoped>
.values {
  display: grid;
  grid-auto-columns: minmax(0, 1fr);
  grid-auto-flow: column;
  align-items: start;
  gap: 8px;
}
</style>
