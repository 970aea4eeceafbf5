<script setup lang="ts">
import { computed } from 'vue';
import { addDays } from '../../../engine/common/time.ts';
import type { Standing } from '../../../main/service/live/standing.ts';
import { PanelCard } from '../../components/index.ts';
import OtherCharges from '../../components/schedule/OtherCharges.vue';
import { tomorrowStateOf } from '../../components/schedule/tomorrow.ts';
import TomorrowText from '../../components/schedule/TomorrowText.vue';
import { linkTo } from '../../components/schedule/wording.ts';
import { t } from '../../locales/overview.ts';
import { planLink } from './concerns.ts';

const props = defineProps<{ standing: Standing }>();
const needsPlan = computed(() => ['unplanned', 'outdated'].includes(tomorrowStateOf(props.standing)));
</script>

<template>
  <PanelCard :title="t('tomorrow')" role="group" :aria-label="t('tomorrow')">
    <template #actions>
      <RouterLink v-if="standing.tomorrow" :to="linkTo('/dispatch', standing.tomorrow.version)">{{
        t('seePlan')
      }}</RouterLink>
      <RouterLink v-if="needsPlan" :to="planLink(addDays(standing.day, 1))">{{ t('planTomorrow') }}</RouterLink>
    </template>
    <p><TomorrowText :standing /></p>
    <OtherCharges :charges="standing.tomorrow?.otherCharges ?? []" />
  </PanelCard>
</template>
