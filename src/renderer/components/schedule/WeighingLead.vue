<script setup lang="ts">
import { computed } from 'vue';
import type { Schedule } from '../../../engine/dispatch/schedule.ts';
import { listed } from '../../../engine/site/fault.ts';
import type { Weighed } from '../../../main/service/plans/weighing.ts';
import { formatMoney, formatTime, formatWithUnit, signed } from '../../format.ts';
import { say, sentences } from '../../i18n.ts';
import { t as plan } from '../../locales/plan.ts';
import { t } from '../../locales/weighing.ts';
import { useClock } from '../../stores/index.ts';
import { NoticeBar } from '../index.ts';
import { describePeak, peakHeadlineOf } from './peak.ts';
import { describeLastBreach, describeOutcome, headlineOf, otherAlarmsOf } from './weighing.ts';

const props = defineProps<{
  weighing: Weighed;
  schedule: Pick<Schedule, 'status' | 'unmetPins'>;
  subject: 'approval' | 'change';
}>();

const clock = useClock();

const others = computed(() => otherAlarmsOf(props.weighing));
const headline = computed(() => {
  const [key, tone] = headlineOf(props.weighing);
  const isFlawed = props.schedule.status === 'violated' || props.schedule.unmetPins !== undefined;
  const it = t(props.subject);
  const limits = t(key === 'allHold' && isFlawed ? 'noAlarm' : key, { it });
  const peak = props.weighing.peak && peakHeadlineOf(props.weighing.peak, it);
  if (!peak) return { tone, title: limits };
  const [first, second] = key === 'allHold' ? [peak, limits] : [limits, peak];
  return { tone, title: t('headlines', { first, second }) };
});
const cost = computed(() => {
  const { totals, fromMs } = props.weighing;
  return t('costChange', {
    time: formatTime(fromMs),
    amount: signed(formatMoney(totals.b.cost - totals.a.cost)),
  });
});
</script>

<template>
  <NoticeBar class="lead" v-bind="headline">
    <p v-if="weighing.lastBreach">{{ describeLastBreach(weighing.lastBreach, clock.nowMs) }}</p>
    <p v-for="(outcome, at) in weighing.limits" :key="at">{{ describeOutcome(outcome, weighing) }}</p>
    <p v-if="weighing.orderedWhileOut.length">
      {{ t('orderedWhileOut', { devices: say(listed(weighing.orderedWhileOut)) }) }}
    </p>
    <p v-if="weighing.shortfallKwh.b - weighing.shortfallKwh.a >= 0.5">
      {{ plan('endsShort', { energy: formatWithUnit(weighing.shortfallKwh.b, 'kWh') }) }}
    </p>
    <p v-if="weighing.peak">{{ describePeak(weighing.peak) }}</p>
    <p>{{ sentences(cost, others && t('otherAlarms', { count: others })) }}</p>
    <p class="muted">{{ t(weighing.basis) }}</p>
  </NoticeBar>
</template>
