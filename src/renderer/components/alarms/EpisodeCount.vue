<script setup lang="ts">
import type { AlarmRow } from '../../../engine/alarms/attention.ts';
import { t } from '../../locales/alarms.ts';
import { StatusBadge } from '../index.ts';

defineProps<{ row: AlarmRow<unknown> }>();
</script>

<template>
  <StatusBadge v-if="row.episodes.length > 1">{{ t('times', { count: row.episodes.length }) }}</StatusBadge>
</template>
