<script setup lang="ts">
import type { UnmetPin } from '../../../engine/dispatch/schedule.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/plan.ts';
import { NoticeBar } from '../index.ts';
import { formatSpan } from '../plan/periods.ts';

defineProps<{ unmet?: UnmetPin[] }>();
</script>

<template>
  <NoticeBar v-if="unmet?.length" tone="warning" :title="t('pinUnmet')">
    <p v-for="({ device, fromMs, toMs, reasonText }, at) in unmet" :key="at">
      {{ device === 'tap' ? common('tap') : device }} · {{ formatSpan(fromMs, toMs) }} · {{ say(reasonText) }}
    </p>
  </NoticeBar>
</template>
