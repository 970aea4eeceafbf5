<script setup lang="ts">
import { computed } from 'vue';
import type { LiveStatus } from '../../../main/service/live/status.ts';
import type { Tone } from '../../components/icons.ts';
import { StatTile } from '../../components/index.ts';
import { formatAge, formatTime } from '../../format.ts';
import { say } from '../../i18n.ts';
import { t } from '../../locales/live.ts';
import { useClock, useCursor } from '../../stores/index.ts';

interface Tile {
  value: string;
  note?: string;
  tone?: Tone;
}

const props = defineProps<{ status: LiveStatus }>();
const clock = useClock();
const cursor = useCursor();

const ageOf = (timeMs: number): string => formatAge(Math.min(timeMs, clock.nowMs), clock.nowMs);

const cycle = computed((): Tile => {
  const { nextCycleMs } = props.status;
  if (nextCycleMs === null) return { value: t('stopped') };
  return { value: t('running'), note: t('nextTest', { time: formatTime(nextCycleMs) }) };
});

const measurements = computed((): Tile => {
  const { channels, isRunning } = props.status;
  const endsMs = channels.flatMap(({ good }) => (good ? [good.timeMs + good.spanMs] : []));
  const count = channels.filter(({ isStale }) => isStale).length;
  const tone = count && isRunning ? 'warning' : 'normal';
  if (!endsMs.length) return { value: t('noneYet'), tone };
  const note = t('newest', { age: ageOf(Math.max(...endsMs)) });
  return { value: count ? t('staleCount', { count }) : t('fresh'), note, tone };
});

const link = computed((): Tile => {
  if (!props.status.link) return { value: t('unused') };
  const { state, faults, lastReadMs } = props.status.link;
  if (faults.length) return { value: t(state), note: say(faults[0].message), tone: 'warning' };
  return { value: t(state), note: lastReadMs ? t('lastRead', { age: ageOf(lastReadMs) }) : undefined };
});

const outbox = computed((): Tile => {
  const today = props.status.outbox.find(({ day }) => day === cursor.today);
  const hold = props.status.unverifiedHold;
  if (hold?.isWritten)
    return { value: t('outboxHold'), note: t('written', { age: ageOf(hold.timeMs) }), tone: 'alarm' };
  if (hold) return { value: t('outboxBehind'), tone: 'alarm' };
  if (!today) return { value: t('outboxEmpty'), tone: props.status.isRunning ? 'warning' : 'normal' };
  if (today.writtenMs === null) return { value: t('outboxBehind'), tone: 'alarm' };
  return { value: t('outboxVersion', { version: today.version }), note: t('written', { age: ageOf(today.writtenMs) }) };
});
</script>

<template>
  <div class="tiles">
    <StatTile :label="t('cycle')" v-bind="cycle" />
    <StatTile :label="t('measurements')" v-bind="measurements" />
    <StatTile :label="t('modbus')" v-bind="link" />
    <StatTile :label="t('outbox')" v-bind="outbox" />
  </div>
</template>
