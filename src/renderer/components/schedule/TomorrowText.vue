<script setup lang="ts">
import { computed } from 'vue';
import type { Standing } from '../../../main/service/live/standing.ts';
import { formatMoney } from '../../format.ts';
import { sentences } from '../../i18n.ts';
import { t } from '../../locales/overview.ts';
import { StatusBadge } from '../index.ts';
import { tomorrowBadgeOf } from './tomorrow.ts';
import { nameOf } from './wording.ts';

const props = defineProps<{ standing: Standing }>();
const badge = computed(() => tomorrowBadgeOf(props.standing));
const words = computed(() => {
  const { activeTomorrow: active, tomorrow } = props.standing;
  const waiting = tomorrow?.version.state === 'proposed' ? tomorrow.version : undefined;
  return sentences(
    active ? t('tomorrowReady', { name: nameOf(active), cost: formatMoney(active.dayCost, 0) }) : t('tomorrowMissing'),
    waiting ? t('tomorrowWaits', { name: nameOf(waiting) }) : '',
  );
});
</script>

<template>
  <StatusBadge :tone="badge.tone">{{ badge.words }}</StatusBadge> {{ words }}
</template>
