<script setup lang="ts">
import { computed } from 'vue';
import type { Span } from '../../../engine/common/time.ts';
import type { Pin } from '../../../engine/dispatch/problem.ts';
import { formatKvar, formatKw, formatTime } from '../../format.ts';
import { listOf } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t as outages } from '../../locales/outages.ts';
import { t } from '../../locales/plan.ts';
import { AppIcon } from '../index.ts';
import { formatSpan } from '../plan/periods.ts';
import type { ScheduleDetail } from './useDayVersions.ts';
import { formatSetPoint } from './wording.ts';

const { detail, afterMs = -Infinity } = defineProps<{ detail: ScheduleDetail; afterMs?: number }>();

function settingOf({ out, on, kw, kvar }: Pin): string {
  if (out) return t('out');
  const parts = [
    on !== undefined && common(on ? 'on' : 'off'),
    kw !== undefined && formatKw(kw),
    kvar !== undefined && formatKvar(kvar),
  ];
  return listOf(parts.filter((part) => part !== false));
}

function spanOf({ fromMs, toMs, isOutage }: Span & { isOutage?: boolean }): string {
  if (isOutage && toMs > detail.summary.endMs)
    return outages(fromMs > detail.summary.startMs ? 'since' : 'untilFurtherNotice', { from: formatTime(fromMs) });
  return formatSpan(Math.max(fromMs, detail.timeline[0].timeMs), toMs);
}

const lines = computed(() =>
  [
    ...detail.pins.map((pin) => ({ ...pin, setting: settingOf(pin) })),
    ...detail.tapPins.map((pin) => ({ ...pin, device: common('tap'), setting: formatSetPoint('tap', pin.tap) })),
  ]
    .filter(({ toMs }) => toMs > afterMs)
    .map((pin) => `${pin.device} · ${pin.setting} · ${spanOf(pin)}`),
);
</script>

<template>
  <div v-if="lines.length" class="row" role="group" :aria-label="t('pinned')">
    <span class="muted"><AppIcon name="pin" /> {{ t('pinned') }}</span>
    <span v-for="(line, at) in lines" :key="at" class="pinned">{{ line }}</span>
  </div>
</template>

<style scoped>
.pinned {
  padding: 1px 8px;
  border: 1px solid var(--border);
  border-radius: var(--radius);
  background: var(--surface);
}
</style>
