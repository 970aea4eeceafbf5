<script setup lang="ts">
import { useQuery } from '../../client/useQuery.ts';
import { formatAge } from '../../format.ts';
import { t } from '../../locales/report.ts';
import { shell } from '../../locales/shell.ts';
import { useClock } from '../../stores/index.ts';
import { ErrorState, PanelCard } from '../index.ts';
import HandoverNotes from './HandoverNotes.vue';

const props = defineProps<{ siteId: number }>();

const clock = useClock();
const last = useQuery('handover.last', () => ({ siteId: props.siteId }), ['shifts']);
</script>

<template>
  <ErrorState v-if="last.error" :error="last.error" @retry="last.reload()" />
  <PanelCard
    v-else-if="last.data?.length"
    :title="t('lastHandover')"
    :note="formatAge(last.data[last.data.length - 1].signedMs, clock.nowMs)"
  >
    <template #actions>
      <RouterLink to="/report">{{ shell('report') }}</RouterLink>
    </template>
    <div class="notes" role="group" tabindex="0" :aria-label="t('lastHandover')">
      <HandoverNotes :notes="last.data.toReversed()" />
    </div>
  </PanelCard>
</template>

<style scoped>
/* A long note must not push the state of the feeder off the screen. */
@media screen {
  .notes {
    max-height: 150px;
    overflow-y: auto;
  }
}
</style>
