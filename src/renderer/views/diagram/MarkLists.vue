<script setup lang="ts">
import { computed } from 'vue';
import { toneOfPriority } from '../../components/alarms/priority.ts';
import { StatusBadge } from '../../components/index.ts';
import OutageText from '../../components/outages/OutageText.vue';
import { say } from '../../i18n.ts';
import { t } from '../../locales/diagram.ts';
import { t as outages } from '../../locales/outages.ts';
import { isAmiss, stateWord, type Marks, type Selection } from './marks.ts';
import ShowButton from './ShowButton.vue';
import { useMeterWords } from './useMeterWords.ts';

/** For the whole feeder it lists only the meters that are amiss, and each entry leads to its place. */
const props = defineProps<{ marks: Marks; onGo?: (to: Selection) => void }>();

const MOST_METERS = 5;

const words = useMeterWords();
const moved = computed(() => props.marks.switches.filter(({ isMoved }) => isMoved && props.onGo));
const meters = computed(() => props.marks.meters.filter((meter) => isAmiss(meter) || !props.onGo));
</script>

<template>
  <template v-if="marks.alarms.length">
    <h3>{{ t('alarms') }}</h3>
    <ul class="plain-list" :aria-label="t('alarms')">
      <li v-for="alarm in marks.alarms" :key="alarm.id">
        <StatusBadge :tone="toneOfPriority(alarm)">{{ alarm.number }}</StatusBadge>
        <div>
          <p>{{ say(alarm.message) }}</p>
          <p v-if="!onGo" class="muted">{{ say(alarm.advice) }}</p>
        </div>
        <ShowButton :at="alarm.at" :label="t('showAlarm', { number: alarm.number })" @go="onGo" />
      </li>
    </ul>
  </template>
  <template v-if="moved.length">
    <h3>{{ t('switchesMoved') }}</h3>
    <ul class="plain-list" :aria-label="t('switchesMoved')">
      <li v-for="{ name, isClosed, at } in moved" :key="name">
        <div>{{ t(isClosed ? 'isClosed' : 'isOpen', { name }) }}</div>
        <ShowButton :at :label="t('showName', { name })" @go="onGo" />
      </li>
    </ul>
  </template>
  <template v-if="marks.out.length">
    <h3 v-if="onGo">{{ outages('title') }}</h3>
    <ul class="plain-list" :aria-label="outages('title')">
      <li v-for="out in marks.out" :key="out.device">
        <div><OutageText :out /></div>
        <ShowButton :at="out.at" :label="t('showName', { name: out.device })" @go="onGo" />
      </li>
    </ul>
  </template>
  <template v-if="meters.length">
    <h3>{{ t(onGo ? 'metersAmiss' : 'meters') }}</h3>
    <ul class="plain-list" :aria-label="t(onGo ? 'metersAmiss' : 'meters')">
      <li v-for="meter in onGo ? meters.slice(0, MOST_METERS) : meters" :key="meter.label">
        <div>
          {{ words.name(meter) }} · {{ words.value(meter) }} <span class="muted">· {{ words.age(meter) }}</span>
        </div>
        <StatusBadge v-if="isAmiss(meter)" tone="warning">{{ stateWord(meter) }}</StatusBadge>
        <ShowButton :at="meter.at" :label="t('showName', { name: words.name(meter) })" @go="onGo" />
      </li>
    </ul>
    <p v-if="onGo && meters.length > MOST_METERS" class="muted">
      {{ t('moreMeters', { count: meters.length - MOST_METERS }) }}
    </p>
  </template>
</template>

<style scoped>
li {
  display: flex;
  align-items: start;
  gap: 6px;
}

li > div {
  flex: 1;
  min-width: 0;
  overflow-wrap: anywhere;
}
</style>
