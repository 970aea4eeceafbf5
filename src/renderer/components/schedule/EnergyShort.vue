<script setup lang="ts">
import { computed } from 'vue';
import type { DeviceNote } from '../../../engine/dispatch/schedule.ts';
import { say } from '../../i18n.ts';
import { t } from '../../locales/plan.ts';
import { NoticeBar } from '../index.ts';

const props = defineProps<{ notes?: DeviceNote[] }>();

const shortfalls = computed(() => props.notes?.filter(({ shortKwh }) => shortKwh) ?? []);
</script>

<template>
  <NoticeBar v-if="shortfalls.length" tone="warning" :title="t('energyShort')">
    <p v-for="({ noteText }, at) in shortfalls" :key="at">{{ say(noteText) }}</p>
  </NoticeBar>
</template>
