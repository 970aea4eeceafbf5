<script setup lang="ts">
import { computed } from 'vue';
import { addDays } from '../../../engine/common/time.ts';
import type { Standing } from '../../../main/service/live/standing.ts';
import { PanelCard, StatusBadge } from '../../components/index.ts';
import OtherCharges from '../../components/schedule/OtherCharges.vue';
import { tomorrowBadgeOf, tomorrowStateOf } from '../../components/schedule/tomorrow.ts';
import { linkTo, nameOf } from '../../components/schedule/wording.ts';
import { formatMoney } from '../../format.ts';
import { t } from '../../locales/overview.ts';
import { planLink } from './concerns.ts';

const props = defineProps<{ standing: Standing }>();
const badge = computed(() => tomorrowBadgeOf(props.standing));
const needsPlan = computed(() => ['unplanned', 'outdated'].includes(tomorrowStateOf(props.standing)));
const words = computed(() => {
  const { activeTomorrow: active, tomorrow } = props.standing;
  const waiting = tomorrow?.version.state === 'proposed' ? tomorrow.version : undefined;
  return [
    active ? t('tomorrowReady', { name: nameOf(active), cost: formatMoney(active.dayCost, 0) }) : t('tomorrowMissing'),
    waiting ? t('tomorrowWaits', { name: nameOf(waiting) }) : '',
  ].join(' ');
});
</script>

<template>
  <PanelCard :title="t('tomorrow')" role="group" :aria-label="t('tomorrow')">
    <template #actions>
      <RouterLink v-if="standing.tomorrow" :to="linkTo('/dispatch', standing.tomorrow.version)">{{
        t('seePlan')
      }}</RouterLink>
      <RouterLink v-if="needsPlan" :to="planLink(addDays(standing.day, 1))">{{ t('planTomorrow') }}</RouterLink>
    </template>
    <p>
      <StatusBadge :tone="badge.tone">{{ badge.words }}</StatusBadge> {{ words }}
    </p>
    <OtherCharges :charges="standing.tomorrow?.otherCharges ?? []" />
  </PanelCard>
</template>
