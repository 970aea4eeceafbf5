<script setup lang="ts">
import { computed } from 'vue';
import { attentionOf } from '../../../engine/alarms/attention.ts';
import type { Alarm } from '../../../main/store/alarms.ts';
import EpisodeCount from '../../components/alarms/EpisodeCount.vue';
import { PanelCard } from '../../components/index.ts';
import { formatDateTime } from '../../format.ts';
import { say } from '../../i18n.ts';
import { t as alarmWords } from '../../locales/alarms.ts';
import { t } from '../../locales/report.ts';

const props = defineProps<{ alarms: Alarm[]; endMs: number }>();

const byEnd = (timeMs: number | null): number | null => (timeMs !== null && timeMs < props.endMs ? timeMs : null);
const rows = computed(
  () =>
    attentionOf(
      props.alarms.map((alarm) => ({
        ...alarm,
        clearedMs: byEnd(alarm.clearedMs),
        acknowledgedMs: byEnd(alarm.acknowledgedMs),
        shelved: null,
      })),
    ).open,
);
</script>

<template>
  <PanelCard :title="t('openAtEnd')" :note="t('asAt', { time: formatDateTime(endMs) })">
    <ul v-if="rows.length" class="plain-list">
      <li v-for="row in rows" :key="row.alarm.id">
        <p>{{ say((row.alarm.worst ?? row.alarm).message) }} <EpisodeCount :row /></p>
        <p class="muted">
          {{ row.isStanding ? t('stood') : alarmWords(row.alarm.ending ?? 'cleared') }}
          <template v-if="row.isUnacknowledged">· {{ t('unacknowledged') }}</template>
          · {{ alarmWords('firstAt', { time: formatDateTime(row.episodes[0].raisedMs) }) }}
        </p>
      </li>
    </ul>
    <p v-else>{{ t('none') }}</p>
    <p class="muted">{{ t('notNow') }}</p>
  </PanelCard>
</template>
