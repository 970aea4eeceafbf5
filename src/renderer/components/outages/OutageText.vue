<script setup lang="ts">
import { computed } from 'vue';
import type { DeviceOut } from '../../../main/service/outages/devicesOut.ts';
import { formatDateTime } from '../../format.ts';
import { sentences } from '../../i18n.ts';
import { t } from '../../locales/outages.ts';
import { formatSpan } from '../plan/periods.ts';

const props = defineProps<{ out: DeviceOut }>();

const words = computed(() => {
  const { cause, fromMs, toMs, operator, note } = props.out;
  const state = t(cause, { from: formatDateTime(fromMs), span: formatSpan(fromMs, toMs ?? fromMs) });
  return sentences(state, operator && t('takenOutBy', { operator }), note);
});
</script>

<template>
  <span
    ><strong translate="no">{{ out.device }}</strong> · {{ words }}</span
  >
</template>
