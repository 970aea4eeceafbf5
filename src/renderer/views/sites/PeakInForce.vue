<script setup lang="ts">
import { computed } from 'vue';
import { useQuery } from '../../client/useQuery.ts';
import { ErrorState, NoticeBar } from '../../components/index.ts';
import { formatKw } from '../../format.ts';
import { t } from '../../locales/sites.ts';
import { useClock } from '../../stores/index.ts';
import { peakNotesOf } from '../overview/peakNotes.ts';

const props = defineProps<{ siteId: number }>();
const clock = useClock();
const query = useQuery('live.peak', () => ({ siteId: props.siteId }), ['sites', 'measurements']);

const entered = computed(() => {
  if (!query.data?.entered) return undefined;
  const { month, entered } = query.data;
  const figures = { kw: formatKw(entered.kw), entered: entered.month, month };
  return t(entered.isSpent ? 'peakSpent' : 'peakCounts', figures);
});
</script>

<template>
  <ErrorState :error="query.error" />
  <NoticeBar v-if="query.data" :tone="query.data.entered?.isSpent ? 'info' : 'normal'">
    <p v-if="entered">{{ entered }}</p>
    <p>
      {{ t('peakInForce', { month: query.data.month, peak: peakNotesOf(query.data.peak, clock.nowMs).join(' · ') }) }}
    </p>
  </NoticeBar>
</template>
