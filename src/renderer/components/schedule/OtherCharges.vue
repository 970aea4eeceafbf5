<script setup lang="ts">
import type { OtherCharge } from '../../../main/service/plans/startCharges.ts';
import { formatPercent } from '../../format.ts';
import { t } from '../../locales/schedules.ts';
import { NoticeBar } from '../index.ts';

defineProps<{ charges: OtherCharge[] }>();
</script>

<template>
  <NoticeBar v-if="charges.length" tone="warning" :title="t('otherStart')">
    <p v-for="{ device, soc, leftSoc } in charges" :key="device">
      {{ t('otherCharge', { device, planned: formatPercent(soc), left: formatPercent(leftSoc) }) }}
    </p>
    <p>{{ t('planAgain') }}</p>
  </NoticeBar>
</template>
