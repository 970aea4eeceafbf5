<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { switchTraining } from '../../client/training.ts';
import { useAction } from '../../client/useAction.ts';
import { useQuery } from '../../client/useQuery.ts';
import { FormField, NoticeBar, StatusBadge } from '../../components/index.ts';
import { formatSolvedPu, formatTime } from '../../format.ts';
import { t } from '../../locales/live.ts';
import { useClock } from '../../stores/index.ts';
import LessonDialog from './LessonDialog.vue';

const SPEEDS = [1, 15, 60, 300].map((value) => ({ value, label: `${value}×` }));

const clock = useClock();
const status = useQuery('training.status', () => ({}), ['measurements', 'schedules']);
const pacing = useAction('training.setSpeed');
const stopping = useAction('training.stop');
const isChoosing = ref(false);
watch(() => clock.nowMs, status.reload);

const isOutside = computed(() => {
  if (!status.data) return false;
  const { feeder, voltageLimitsPu } = status.data;
  const shown = (pu: number): number => Number(pu.toFixed(3));
  return shown(feeder.minVoltagePu) < voltageLimitsPu[0] || shown(feeder.maxVoltagePu) > voltageLimitsPu[1];
});

const guidance = computed(() => {
  if (!status.data) return '';
  const { isHeld, feeder, lesson, cloudMs, troubleEndMs } = status.data;
  if (isHeld) return t('isHeld');
  if (feeder.timeMs < cloudMs) return t(`${lesson}Ahead`, { time: formatTime(cloudMs) });
  if (lesson === 'trip' && feeder.timeMs < troubleEndMs) return t('isTripped', { time: formatTime(troubleEndMs) });
  return t(isOutside.value ? 'lowVoltage' : 'withinLimits');
});

async function leave(): Promise<void> {
  await stopping.run({});
  switchTraining(false);
}
</script>

<template>
  <NoticeBar tone="notLive">
    <strong>{{ t('training') }}</strong> {{ guidance }}
    <template #actions>
      <template v-if="status.data">
        <StatusBadge v-if="status.data.realAlarms" tone="alarm">{{
          t('realAlarms', { count: status.data.realAlarms })
        }}</StatusBadge>
        <StatusBadge :tone="isOutside ? 'alarm' : 'normal'" aria-live="off">
          {{ t('feederVoltage', { voltage: formatSolvedPu(status.data.feeder.minVoltagePu) }) }}
        </StatusBadge>
        <FormField
          :model-value="status.data.speed"
          :options="SPEEDS"
          :label="t('speed')"
          hide-label
          @update:model-value="pacing.run({ speed: $event ?? 1 })"
        />
        <button type="button" @click="isChoosing = true">{{ t('lessons') }}</button>
        <LessonDialog v-if="isChoosing" :running="status.data.lesson" @close="isChoosing = false" />
      </template>
      <button type="button" :disabled="stopping.isRunning" @click="leave">{{ t('leaveTraining') }}</button>
    </template>
  </NoticeBar>
</template>
