<script setup lang="ts">
import { computed } from 'vue';
import type { LiveStatus } from '../../../main/service/live/status.ts';
import type { StationView } from '../../../main/service/station/operations.ts';
import type { Tone } from '../../components/icons.ts';
import { StatTile } from '../../components/index.ts';
import { formatAge, formatTime } from '../../format.ts';
import { say } from '../../i18n.ts';
import { t } from '../../locales/live.ts';
import { useClock, useCursor } from '../../stores/index.ts';
import { stationTile } from './iec104/stationTile.ts';
import { isFaulty } from './links.ts';

interface Tile {
  value: string;
  note?: string;
  tone?: Tone;
}

const props = defineProps<{ status: LiveStatus; station?: StationView }>();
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

const protocols = computed(() => [...new Set(props.status.links.map(({ protocol }) => protocol))]);

const links = computed((): Tile => {
  const all = props.status.links;
  if (!all.length) return { value: t('unused') };
  const count = all.filter(({ state }) => state === 'up' || state === 'partial').length;
  const value = all.length > 1 ? t('linksUp', { count, total: all.length }) : t(all[0].state);
  const worst = all.find(({ state }) => state === 'down') ?? all.find(isFaulty);
  if (worst) {
    const fault = worst.faults.at(0);
    const note = fault ? say(fault.message) : t(worst.state);
    const isNamed = all.length === 1 || note.includes(worst.address);
    return { value, note: isNamed ? note : `${worst.address} · ${note}`, tone: 'warning' };
  }
  // The oldest, so that one link does not speak for another.
  const oldestMs = Math.min(...all.map(({ lastReadMs = 0 }) => lastReadMs));
  return { value, note: oldestMs ? t('lastRead', { age: ageOf(oldestMs) }) : undefined };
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
    <StatTile :label="t(protocols.length === 1 ? protocols[0] : 'links')" v-bind="links" />
    <StatTile :label="t('outbox')" v-bind="outbox" />
    <StatTile v-if="station?.settings.isOn" :label="t('stationTab')" v-bind="stationTile(station.status)" />
  </div>
</template>

<style scoped>
/* A long note wraps within its tile, and pushes no other onto a second row. */
.tiles > .tile {
  flex-basis: 180px;
  overflow-wrap: anywhere;
}
</style>
