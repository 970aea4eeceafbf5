<script setup lang="ts">
import { computed } from 'vue';
import { useRoute, useRouter } from 'vue-router';
import EpisodeCount from '../components/alarms/EpisodeCount.vue';
import PlaceLink from '../components/alarms/PlaceLink.vue';
import { toneOfPriority } from '../components/alarms/priority.ts';
import { NoticeBar } from '../components/index.ts';
import { say } from '../i18n.ts';
import { t } from '../locales/alarms.ts';
import { useAttention, usePreferences, useSites } from '../stores/index.ts';

const route = useRoute();
const router = useRouter();
const sites = useSites();
const attention = useAttention();
const preferences = usePreferences();

const outOfSight = computed(() => {
  const listsOwnAlarms = route.path === '/' || route.path === '/alarms';
  return attention.fresh.filter(({ alarm }) => alarm.siteId !== sites.id || !listsOwnAlarms);
});
const first = computed(() => outOfSight.value.at(0)?.alarm);
const otherSite = computed(() => sites.all.find(({ id }) => id === first.value?.siteId && id !== sites.id));

async function show(siteId: number): Promise<void> {
  const wasStopped = await router.push('/alarms');
  if (!wasStopped || route.path === '/alarms') preferences.siteId = siteId;
}
</script>

<template>
  <NoticeBar v-if="first" :tone="toneOfPriority(first)">
    <strong v-if="otherSite">{{ otherSite.name }}</strong>
    {{ say(first.message) }}
    <EpisodeCount :row="outOfSight[0]" />
    <span v-if="outOfSight.length > 1" class="muted others">{{
      t('othersWait', { count: outOfSight.length - 1 })
    }}</span>
    <template #actions>
      <PlaceLink :alarm="first" />
      <button type="button" class="small" @click="show(first.siteId)">{{ t('seeAlarms') }}</button>
    </template>
  </NoticeBar>
</template>

<style scoped>
.others {
  margin-inline-start: 8px;
}
</style>
