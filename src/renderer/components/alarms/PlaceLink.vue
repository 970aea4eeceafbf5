<script setup lang="ts">
import { computed } from 'vue';
import type { Alarm } from '../../../main/store/alarms.ts';
import { t } from '../../locales/diagram.ts';

const props = defineProps<{ alarm: Pick<Alarm, 'siteId' | 'place' | 'worstMs'> }>();

/** The diagram changes to the site that the address names, and opens the plan if it names a time. */
const to = computed(() => {
  const { siteId, place, worstMs } = props.alarm;
  return place && { path: '/diagram', query: { site: siteId, ...place, at: worstMs } };
});
</script>

<template>
  <RouterLink v-if="to" class="no-print" :to>{{ t('showPlace') }}</RouterLink>
</template>
