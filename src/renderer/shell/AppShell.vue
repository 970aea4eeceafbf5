<script setup lang="ts">
import { computed, onErrorCaptured, ref, useTemplateRef, watch } from 'vue';
import { useRoute } from 'vue-router';
import { isTraining } from '../client/training.ts';
import { isConnected } from '../client/transport.ts';
import { EmptyState, ErrorState, LoadingState, NoticeBar } from '../components/index.ts';
import { shell } from '../locales/shell.ts';
import { isScreenAsked, router } from '../routes.ts';
import { useClock, usePreferences, useSites } from '../stores/index.ts';
import SimulationBanner from '../views/live/SimulationBanner.vue';
import TrainingBanner from '../views/live/TrainingBanner.vue';
import AlarmBanner from './AlarmBanner.vue';
import ConfirmationToast from './ConfirmationToast.vue';
import SideMenu from './SideMenu.vue';
import TopBar from './TopBar.vue';

const route = useRoute();
const preferences = usePreferences();
const clock = useClock();
const sites = useSites();

const content = useTemplateRef<HTMLElement>('content');
const hasStarted = ref(false);
const startError = ref<unknown>();
const screenError = ref<unknown>();
const error = computed(() => startError.value ?? (sites.current ? undefined : sites.error));

async function start(): Promise<void> {
  startError.value = undefined;
  try {
    await Promise.all([preferences.load(), clock.read(), sites.reload()]);
    if (!isScreenAsked && sites.all.length > 1) await router.replace('/board');
    hasStarted.value = true;
  } catch (failure) {
    startError.value = failure;
  }
}

const reload = (): void => location.reload();

void start();
onErrorCaptured((failure) => void (screenError.value = failure));
watch(isConnected, () => isConnected.value && !hasStarted.value && start());
watch(
  () => route.path,
  () => {
    screenError.value = undefined;
    content.value?.scrollTo(0, 0);
    if (hasStarted.value) content.value?.focus();
  },
);
</script>

<template>
  <div class="shell">
    <button type="button" class="skip no-print" @click="content?.focus()">{{ shell('skip') }}</button>
    <SideMenu class="menu no-print" />
    <header class="no-print">
      <TopBar v-if="hasStarted" />
      <NoticeBar v-if="!isConnected" class="banner" tone="alarm" :title="shell('disconnected')">
        {{ shell('reconnect') }}
      </NoticeBar>
      <TrainingBanner v-if="isTraining" class="banner" />
      <SimulationBanner v-else class="banner" />
      <ErrorState class="banner" :error="screenError" @retry="reload" />
      <AlarmBanner class="banner" />
    </header>
    <main ref="content" tabindex="-1" :data-path="route.path" :class="{ outdated: !isConnected }">
      <ErrorState v-if="error" :error @retry="start" />
      <LoadingState v-else-if="!hasStarted" />
      <RouterView v-else-if="route.meta.needsNoSite" />
      <RouterView v-else-if="sites.current" :key="sites.id" />
      <LoadingState v-else-if="sites.all.length" />
      <EmptyState v-else :title="shell('noSite')" :advice="shell('noSiteAdvice')">
        <RouterLink class="button primary" to="/sites">{{ shell('sites') }}</RouterLink>
      </EmptyState>
    </main>
    <ConfirmationToast />
  </div>
</template>

<style scoped>
.skip {
  position: fixed;
  top: 8px;
  left: 8px;
  z-index: 10;
}

.skip:not(:focus) {
  transform: translateY(-60px);
}

.banner {
  border-width: 0 0 1px;
  border-radius: 0;
}

.outdated {
  filter: grayscale(1);
}

@media screen {
  .shell {
    display: grid;
    grid-template: auto minmax(0, 1fr) / 168px minmax(0, 1fr);
    height: 100vh;
  }

  .menu {
    grid-row: span 2;
  }

  main {
    position: relative;
    padding: 12px 16px 16px;
    overflow: auto;
    scroll-padding-top: 48px;
  }
}
</style>
