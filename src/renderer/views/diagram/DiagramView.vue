<script setup lang="ts">
import { computed, watch } from 'vue';
import { useRoute } from 'vue-router';
import { LoadingState } from '../../components/index.ts';
import { usePreferences, useSites } from '../../stores/index.ts';
import DiagramScreen from './DiagramScreen.vue';

const [route, sites, preferences] = [useRoute(), useSites(), usePreferences()];

/** A link to another site waits in the address until that site is the one shown. */
const otherSite = computed(() => sites.all.find(({ id }) => id === Number(route.query.site) && id !== sites.id));

watch(otherSite, (site) => site && (preferences.siteId = site.id), { immediate: true });
</script>

<template>
  <LoadingState v-if="otherSite" />
  <DiagramScreen v-else />
</template>
