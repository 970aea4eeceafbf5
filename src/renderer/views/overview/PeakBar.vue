<script setup lang="ts">
import { computed } from 'vue';
import { HOUR_MS } from '../../../engine/common/time.ts';
import type { PresentState } from '../../../main/service/live/presentState.ts';
import type { MonthPeak } from '../../../main/service/peak/monthPeak.ts';
import { LimitBar } from '../../components/index.ts';
import { formatAge, formatDateTime, formatKw } from '../../format.ts';
import { t } from '../../locales/overview.ts';
import { useClock } from '../../stores/index.ts';

const props = defineProps<{ peak: MonthPeak; now: PresentState | null }>();
const clock = useClock();

/** A file of hours is this late when all is well. */
const LATE_MS = 2 * HOUR_MS;
const ORIGINS = { measured: 'peakMeasured', estimated: 'peakEstimated', stated: 'peakStated' } as const;

const room = computed(() => {
  const { peak, now } = props;
  if (!now || peak.origin === 'none' || now.period.isCollapsed) return undefined;
  const { gridKw } = now.period;
  const kw = Math.round(peak.kw - gridKw);
  const basis =
    now.source === 'plan' ? 'roomPlanned' : now.meters.includes('gridKw') ? 'roomMeasured' : 'roomEstimated';
  return { label: t(kw < 0 ? 'abovePeak' : 'roomUnderPeak'), value: formatKw(Math.abs(kw)), basis: t(basis), gridKw };
});

const notes = computed(() => {
  const { kw, origin, timeMs, knownToMs } = props.peak;
  if (origin === 'none' || timeMs === null) return [t('noPeakYet')];
  const set = t(ORIGINS[origin], {
    peak: formatKw(kw),
    time: formatDateTime(timeMs),
    age: formatAge(timeMs, clock.nowMs),
  });
  if (knownToMs === null) return [set, t('peakUntracked')];
  return clock.nowMs - knownToMs > LATE_MS ? [set, t('peakKnownTo', { time: formatDateTime(knownToMs) })] : [set];
});
</script>

<template>
  <div class="peak tone-normal" role="group" :aria-label="t('roomUnderPeak')">
    <template v-if="room">
      <span class="muted">{{ room.label }}</span>
      <strong>{{ room.value }}</strong>
      <span class="muted">{{ room.basis }}</span>
      <LimitBar class="bar" :min="0" :max="peak.kw" :from="0" :to="Math.max(0, room.gridKw)" />
    </template>
    <span class="muted">{{ notes.join(' · ') }}</span>
  </div>
</template>

<style scoped>
.peak {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: 0 10px;
  padding: 4px 10px;
  border: 1px solid var(--border);
  border-radius: 8px;
  background: var(--surface);
}

strong {
  font-size: 18px;
  font-weight: 600;
}

.bar {
  flex: 1 1 80px;
}
</style>
