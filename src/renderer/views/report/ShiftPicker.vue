<script setup lang="ts">
import { computed, ref } from 'vue';
import { addDays, isoTime, type Span } from '../../../engine/common/time.ts';
import { firstInstantOf, shiftAt } from '../../../engine/common/shifts.ts';
import { AppIcon, FormField } from '../../components/index.ts';
import { dayOf, siteLocale } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/report.ts';
import ShiftTimesDialog from './ShiftTimesDialog.vue';

const props = defineProps<{ span: Span; starts: string[] }>();
/** With no span, the current shift is chosen. */
const emit = defineEmits<{ choose: [span?: Span] }>();

const isEditingTimes = ref(false);
const clockTimeOf = (timeMs: number): string => isoTime(timeMs, siteLocale.value.timeZone).slice(11, 16);
const hours = computed(() => ({
  day: dayOf(props.span.fromMs),
  from: clockTimeOf(props.span.fromMs),
  until: clockTimeOf(props.span.toMs),
}));

const chooseAt = (timeMs: number): void => emit('choose', shiftAt(timeMs, props.starts, siteLocale.value.timeZone));

/** Hours that end at or before the time they began end on the next day. */
function chooseHours(change: Partial<typeof hours.value>): void {
  const { day, from, until } = { ...hours.value, ...change };
  const at = (date: string, time: string): number => firstInstantOf(date, time, siteLocale.value.timeZone);
  const span = { fromMs: at(day, from), toMs: at(addDays(day, until > from ? 0 : 1), until) };
  if (span.fromMs < span.toMs) emit('choose', span);
}
</script>

<template>
  <div class="row fields no-print">
    <div class="row">
      <button type="button" @click="chooseAt(span.fromMs - 1)"><AppIcon name="left" />{{ t('previousShift') }}</button>
      <button type="button" @click="emit('choose')">{{ t('currentShift') }}</button>
      <button type="button" @click="chooseAt(span.toMs)">{{ t('nextShift') }}<AppIcon name="right" /></button>
    </div>
    <FormField
      :model-value="hours.day"
      type="date"
      min="1970-01-02"
      max="2199-12-31"
      lazy
      required
      :label="common('day')"
      @update:model-value="chooseHours({ day: $event ?? '' })"
    />
    <div v-for="end in ['from', 'until'] as const" :key="end" class="time">
      <FormField
        :model-value="hours[end]"
        type="time"
        lazy
        required
        :label="t(end)"
        @update:model-value="chooseHours({ [end]: $event })"
      />
    </div>
    <button type="button" @click="isEditingTimes = true">{{ t('timesMenu') }}</button>
    <ShiftTimesDialog v-if="isEditingTimes" :starts @saved="emit('choose')" @close="isEditingTimes = false" />
  </div>
</template>

<style scoped>
.time {
  width: 120px;
}
</style>
