<script setup lang="ts">
import type { ScheduleSummary } from '../../../main/store/schedules.ts';
import { sentences } from '../../i18n.ts';
import { t } from '../../locales/schedules.ts';
import { NoticeBar } from '../index.ts';

defineProps<{ summary: ScheduleSummary }>();
</script>

<template>
  <NoticeBar v-if="summary.staleReasons.length" tone="warning" :title="t('isStale')">
    {{ sentences(...summary.staleReasons.map((reason) => t(reason)), t('planAgain')) }}
  </NoticeBar>
</template>
