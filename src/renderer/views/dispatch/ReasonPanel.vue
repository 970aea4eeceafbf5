<script setup lang="ts">
import { computed, ref } from 'vue';
import { searchKey } from '../../../engine/common/typed/characters.ts';
import type { TimelinePeriod } from '../../../engine/history/timeline.ts';
import { tokenOf, type Colour } from '../../components/charts/series.ts';
import { AppIcon, FormField, PanelCard } from '../../components/index.ts';
import { formatTrial } from '../../components/schedule/found.ts';
import type { ScheduleDetail } from '../../components/schedule/useDayVersions.ts';
import { formatSetPoint } from '../../components/schedule/wording.ts';
import { devicesOf } from '../../../engine/devices/index.ts';
import type { Device } from '../../../engine/devices/kind.ts';
import { formatKvar, formatKw, formatPercent, formatTime } from '../../format.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/dispatch.ts';
import { t as found } from '../../locales/found.ts';
import type { PinTarget } from './pins.ts';

const props = defineProps<{ detail: ScheduleDetail; period: TimelinePeriod }>();
defineEmits<{ pin: [target: PinTarget] }>();

/** With more devices than this, a search field helps. */
const FEW_DEVICES = 12;

interface Entry {
  target: PinTarget;
  name: string;
  colour: Colour;
  setting: string;
  reason?: string;
  trial?: string;
}

const search = ref('');
const devices = computed(() => devicesOf(props.detail.site));

function entryOf({ id, type, hasKw, hasKvar }: Device): Entry {
  const { kw, kvar, on, soc, reason, trial } = props.period.devices[id] ?? {};
  const figures = [
    hasKw && formatKw(kw),
    hasKvar && formatKvar(kvar),
    soc !== undefined && t('charged', { share: formatPercent(soc) }),
  ];
  const setting = on === false ? common('off') : figures.filter(Boolean).join(' · ');
  return {
    target: id,
    name: id,
    colour: type,
    setting,
    reason: reason && say(reason),
    trial: trial && formatTrial(trial),
  };
}

const entries = computed(() => {
  const { tap, tapReason, trialTap } = props.period;
  const all = devices.value.map(entryOf);
  if (props.detail.site.grid.tapChanger) {
    const setting = formatSetPoint('tap', tap);
    const trial = trialTap === undefined ? undefined : formatSetPoint('tap', trialTap);
    all.push({
      target: null,
      name: common('tap'),
      colour: 'grid',
      setting,
      reason: tapReason && say(tapReason),
      trial,
    });
  }
  return all.filter(({ name }) => searchKey(name).includes(searchKey(search.value)));
});
</script>

<template>
  <PanelCard :title="t('why', { time: formatTime(period.timeMs) })">
    <template v-if="devices.length > FEW_DEVICES" #actions>
      <FormField
        v-model="search"
        type="search"
        :label="t('findDevice')"
        :placeholder="t('findDevice')"
        size="14"
        hide-label
      />
    </template>
    <p v-if="!entries.length" class="muted" role="status">{{ t(search ? 'noDeviceFound' : 'noDevices') }}</p>
    <div v-else class="frame">
      <ul class="plain-list">
        <li v-for="entry in entries" :key="entry.target ?? 0">
          <div class="line">
            <span class="key" :style="{ background: `var(${tokenOf(entry.colour)})` }" />
            <strong>{{ entry.name }}</strong>
            <span class="push">{{ entry.setting }}</span>
            <button
              type="button"
              class="quiet small"
              :aria-label="t('pinDevice', { device: entry.name })"
              :title="t('pinDevice', { device: entry.name })"
              @click="$emit('pin', entry.target)"
            >
              <AppIcon name="pin" />
            </button>
          </div>
          <p class="muted">{{ entry.reason }}</p>
          <p v-if="entry.trial">{{ found('trial', { order: entry.trial }) }}</p>
        </li>
      </ul>
    </div>
  </PanelCard>
</template>

<style scoped>
/* The list takes the height of the card beside it, and scrolls. */
.frame {
  position: relative;
  flex: 1;
  min-height: 260px;
}

ul {
  position: absolute;
  inset: 0 -8px 0 0;
  padding-right: 4px;
  overflow-y: auto;
}

.line {
  display: flex;
  align-items: center;
  gap: 6px;
  overflow-wrap: anywhere;
}

.key {
  flex: none;
  width: 10px;
  height: 10px;
  border-radius: 2px;
}

li p {
  font-size: 12.5px;
}
</style>
