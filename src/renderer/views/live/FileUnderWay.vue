<script setup lang="ts">
import { computed } from 'vue';
import { useQuery } from '../../client/useQuery.ts';
import { formatPercent } from '../../format.ts';
import { t } from '../../locales/inbox.ts';
import { useSites } from '../../stores/index.ts';

const sites = useSites();
const underWay = useQuery('live.filesUnderWay', () => ({ siteId: sites.id }), ['live']);
const files = computed(() => underWay.data ?? []);
</script>

<template>
  <div v-if="files.length">
    <div class="row">
      <span role="status">
        <code translate="no">{{ files[0].name }}</code>
        {{ t(files[0].stage) }}
      </span>
      <progress :value="files[0].stage === 'storing' ? files[0].storedShare : undefined" :aria-label="files[0].name" />
      <span v-if="files[0].stage === 'storing'" class="muted">{{ formatPercent(files[0].storedShare) }}</span>
    </div>
    <p class="muted">
      {{ t('goesOn') }}
      <template v-if="files.length > 1">{{ t('more', { count: files.length - 1 }) }}</template>
    </p>
  </div>
  <slot v-else />
</template>

<style scoped>
code {
  overflow-wrap: anywhere;
}

progress {
  flex: 1;
  min-width: 120px;
  accent-color: var(--accent);
}
</style>
