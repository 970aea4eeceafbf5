<script setup lang="ts">
import { computed } from 'vue';
import OpenAlarms from '../../components/alarms/OpenAlarms.vue';
import { PanelCard, QueryBlock, StatusBadge } from '../../components/index.ts';
import OutageText from '../../components/outages/OutageText.vue';
import ScheduleBadges from '../../components/schedule/ScheduleBadges.vue';
import TomorrowText from '../../components/schedule/TomorrowText.vue';
import { linkTo, nameOf } from '../../components/schedule/wording.ts';
import { formatDateTime, formatDay } from '../../format.ts';
import { t } from '../../locales/report.ts';
import { useChannels } from '../live/useChannels.ts';
import { listDoubts } from '../overview/doubts.ts';
import { useOverview } from '../overview/useOverview.ts';
import PinsAhead from './PinsAhead.vue';

const channels = useChannels();
const overview = useOverview();

/** A device that has tripped or is deaf is among those that are out. */
const doubts = computed(() => {
  if (!overview.data) return [];
  const { doubts: all, devicesOut } = overview.data;
  return listDoubts(all, channels.value).filter(({ device }) => !devicesOut.some((out) => out.device === device));
});
</script>

<template>
  <QueryBlock v-slot="{ data }" :query="overview">
    <OpenAlarms :alarms="data.alarms" />
    <PanelCard :title="t('stillOpen')" :note="t('asAt', { time: formatDateTime(data.nowMs) })">
      <dl class="facts">
        <dt>{{ t('devicesOut') }}</dt>
        <dd>
          <p v-for="out in data.devicesOut" :key="out.device"><OutageText :out /></p>
          <template v-if="!data.devicesOut.length">{{ t('none') }}</template>
        </dd>
        <dt>{{ t('pins') }}</dt>
        <dd><PinsAhead :overview="data" /></dd>
        <dt>{{ t('doubts') }}</dt>
        <dd>
          <p v-for="{ key, name, state, text } in doubts" :key>
            <strong>{{ name }}</strong> · {{ state }} · {{ text }}
          </p>
          <template v-if="!doubts.length">{{ t('none') }}</template>
        </dd>
        <dt>{{ t('waiting') }}</dt>
        <dd>
          <p v-for="proposal in data.proposals" :key="proposal.id">
            <RouterLink :to="linkTo('/approval', proposal)">{{ nameOf(proposal) }}</RouterLink>
            · {{ formatDay(proposal.day) }}
          </p>
          <template v-if="!data.proposals.length">{{ t('none') }}</template>
        </dd>
        <dt>{{ t('todaysPlan') }}</dt>
        <dd v-if="data.active">{{ nameOf(data.active) }} <ScheduleBadges :summary="data.active" /></dd>
        <dd v-else>
          <StatusBadge tone="warning">{{ t('noPlan') }}</StatusBadge>
        </dd>
        <dt>{{ t('tomorrowsPlan') }}</dt>
        <dd><TomorrowText :standing="data" /></dd>
      </dl>
    </PanelCard>
  </QueryBlock>
</template>
