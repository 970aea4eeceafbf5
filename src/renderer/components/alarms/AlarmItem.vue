<script setup lang="ts">
import { computed, useId } from 'vue';
import type { AlarmRow } from '../../../engine/alarms/attention.ts';
import type { Alarm } from '../../../main/store/alarms.ts';
import { formatAge, formatDateTime } from '../../format.ts';
import { say } from '../../i18n.ts';
import { t } from '../../locales/alarms.ts';
import { useClock } from '../../stores/index.ts';
import { StatusBadge } from '../index.ts';
import EpisodeCount from './EpisodeCount.vue';
import PlaceLink from './PlaceLink.vue';
import { toneOfPriority } from './priority.ts';
import { formatLength, wasUnwatched } from './wording.ts';

const props = defineProps<{ row: AlarmRow<Alarm> }>();
defineEmits<{ acknowledge: []; shelve: []; unshelve: [] }>();

const id = useId();
const clock = useClock();
const alarm = computed(() => props.row.alarm);
const isPressing = computed(() => props.row.isStanding && !alarm.value.shelved);

const status = computed(() => {
  const { episodes, isStanding } = props.row;
  const latest = isStanding ? alarm.value : episodes[episodes.length - 1];
  const { timing, ending, raisedMs, unwatchedMs, acknowledgedMs, acknowledgedBy } = latest;
  const parts = [
    t(isStanding ? timing : (ending ?? 'cleared')),
    t('raised', { age: formatAge(raisedMs, clock.nowMs) }),
    wasUnwatched(latest) && t('unwatched', { unwatched: formatLength(unwatchedMs) }),
    episodes.length > 1 && t('firstAt', { time: formatDateTime(episodes[0].raisedMs) }),
    acknowledgedMs !== null &&
      t('acknowledgedBy', { operator: acknowledgedBy ?? '', time: formatDateTime(acknowledgedMs) }),
  ];
  return parts.filter(Boolean).join(' · ');
});
</script>

<template>
  <li>
    <StatusBadge :tone="isPressing ? toneOfPriority(alarm) : 'normal'">{{ t(alarm.priority) }}</StatusBadge>
    <div>
      <p :id :class="{ unseen: row.isUnacknowledged && !alarm.shelved }">
        {{ say(alarm.message) }} <EpisodeCount :row />
      </p>
      <p v-if="isPressing">{{ say(alarm.advice) }}</p>
      <p v-if="alarm.shelved">
        {{ t('shelvedBy', { ...alarm.shelved, time: formatDateTime(alarm.shelved.untilMs) }) }}
      </p>
      <p v-if="row.worse && alarm.timing === 'present'" class="muted">
        {{ t('atWorst', { message: say(row.worse.message) }) }}
      </p>
      <p class="row">
        <span class="muted">{{ status }}</span> <PlaceLink :alarm :aria-describedby="id" />
      </p>
    </div>
    <div class="row no-print">
      <button v-if="row.isUnacknowledged" type="button" :aria-describedby="id" @click="$emit('acknowledge')">
        {{ t('acknowledgeMenu') }}
      </button>
      <button v-if="alarm.shelved" type="button" :aria-describedby="id" @click="$emit('unshelve')">
        {{ t('unshelveMenu') }}
      </button>
      <button v-else type="button" :aria-describedby="id" @click="$emit('shelve')">{{ t('shelveMenu') }}</button>
    </div>
  </li>
</template>

<style scoped>
li {
  display: grid;
  grid-template-columns: 88px minmax(0, 1fr) auto;
  place-items: start;
  gap: 8px;
  overflow-wrap: anywhere;
  break-inside: avoid;
}

p.row {
  gap: 0 12px;
}

.unseen {
  font-weight: 600;
}
</style>
