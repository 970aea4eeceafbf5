<script setup lang="ts">
import { computed } from 'vue';
import { devicesOf } from '../../../engine/devices/index.ts';
import type { Site } from '../../../engine/site/schema.ts';
import type { Weighed } from '../../../main/service/plans/weighing.ts';
import { formatTime } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/weighing.ts';
import { PanelCard } from '../index.ts';
import { byDevice, describeMove } from './weighing.ts';
import { changedDevice } from './wording.ts';

const SHOWN = 6;

const props = defineProps<{ weighing: Weighed; site: Site }>();

const time = computed(() =>
  props.weighing.isAtOnce ? t('now') : t('at', { time: formatTime(props.weighing.fromMs) }),
);
const actions = computed(() => {
  const devices = new Map(devicesOf(props.site).map((device) => [device.id, device]));
  return byDevice(props.weighing.firstMoves).map((moves) => {
    const device = moves[0].quantity === 'tap' ? undefined : devices.get(moves[0].device);
    return {
      name: changedDevice(moves[0]),
      kind: device && common(device.type),
      words: moves.map((move) => describeMove(move, device)).join(' · '),
    };
  });
});
</script>

<template>
  <PanelCard :title="t('firstMoves', { time })" role="group" :aria-label="t('firstMoves', { time })">
    <p v-if="!actions.length" class="muted">{{ t('noFirstMoves', { time }) }}</p>
    <component
      :is="part ? 'details' : 'div'"
      v-for="(list, part) in [actions.slice(0, SHOWN), actions.slice(SHOWN)].filter(({ length }) => length)"
      :key="part"
    >
      <summary v-if="part">{{ t('smallerMoves', { count: list.length }) }}</summary>
      <dl class="facts moves">
        <template v-for="({ name, kind, words }, at) in list" :key="at">
          <dt>
            <strong translate="no">{{ name }}</strong> {{ kind }}
          </dt>
          <dd>{{ words }}</dd>
        </template>
      </dl>
    </component>
  </PanelCard>
</template>

<style scoped>
.moves strong {
  color: var(--text);
}
</style>
