<script setup lang="ts">
import type { OtherCharge } from '../../../main/service/plans/startCharges.ts';
import { formatPercent } from '../../format.ts';
import { t } from '../../locales/schedules.ts';
import { NoticeBar } from '../index.ts';

defineProps<{ charges: OtherCharge[] }>();

const describe = (one: OtherCharge): string =>
  'soc' in one
    ? t('otherCharge', { device: one.device, planned: formatPercent(one.soc), left: formatPercent(one.leftSoc) })
    : t('otherDue', { device: one.device });
</script>

<template>
  <NoticeBar v-if="charges.length" tone="warning" :title="t('otherStart')">
    <p v-for="one in charges" :key="one.device">{{ describe(one) }}</p>
    <p>{{ t('planAgain') }}</p>
  </NoticeBar>
</template>
