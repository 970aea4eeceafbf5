<script setup lang="ts">
import type { SiteChannel } from '../../../../engine/measurements/channels.ts';
import { StatusBadge } from '../../../components/index.ts';
import { t } from '../../../locales/iec104.ts';
import { t as live } from '../../../locales/live.ts';
import { formatValue } from '../channels.ts';
import { formatRaw, isUsable, type PointReading } from './tested.ts';

defineProps<{ reading: PointReading; channel?: SiteChannel }>();
</script>

<template>
  <StatusBadge :tone="isUsable(reading) ? 'normal' : 'warning'">
    <template v-if="reading && channel">
      {{ formatRaw(reading.raw) }} → {{ formatValue(channel, reading.value) }}
      <template v-if="!isUsable(reading)">· {{ live(reading.flag ?? 'outOfRange') }}</template>
    </template>
    <template v-else>{{ t('notSent') }}</template>
  </StatusBadge>
</template>
