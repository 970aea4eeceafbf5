<script setup lang="ts">
import { computed } from 'vue';
import type { PresentState } from '../../../main/service/live/presentState.ts';
import type { MonthPeak } from '../../../main/service/peak/monthPeak.ts';
import { LimitBar } from '../../components/index.ts';
import { formatKw } from '../../format.ts';
import { t } from '../../locales/overview.ts';
import { useClock } from '../../stores/index.ts';
import { peakNotesOf } from './peakNotes.ts';

const props = defineProps<{ peak: MonthPeak; now: PresentState | null }>();
const clock = useClock();

const room = computed(() => {
  const { peak, now } = props;
  if (!now || peak.origin === 'none' || now.period.isCollapsed) return undefined;
  const { gridKw } = now.period;
  const kw = Math.round(peak.kw - gridKw);
  const basis =
    now.source === 'plan' ? 'roomPlanned' : now.meters.includes('gridKw') ? 'roomMeasured' : 'roomEstimated';
  return { label: t(kw < 0 ? 'abovePeak' : 'roomUnderPeak'), value: formatKw(Math.abs(kw)), basis: t(basis), gridKw };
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
    <span class="muted">{{ peakNotesOf(peak, clock.nowMs).join(' · ') }}</span>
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
