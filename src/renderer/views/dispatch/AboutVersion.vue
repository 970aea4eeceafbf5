<script setup lang="ts">
import { computed } from 'vue';
import { useQuery } from '../../client/useQuery.ts';
import DayAheadChart from '../../components/forecast/DayAheadChart.vue';
import { ErrorState, PanelCard } from '../../components/index.ts';
import { formatGap } from '../../components/schedule/proof.ts';
import ScheduleFacts from '../../components/schedule/ScheduleFacts.vue';
import type { ScheduleDetail } from '../../components/schedule/useDayVersions.ts';
import WasteFacts from '../../components/schedule/WasteFacts.vue';
import { formatDuration, formatWithUnit, isUsefulGap } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/dispatch.ts';

const props = defineProps<{ detail: ScheduleDetail }>();

const issued = useQuery('dayAhead.get', () => {
  const { forecastId, forecastOrigin } = props.detail.summary;
  return forecastOrigin && { forecastId };
});

const bound = computed(() => {
  const { lowerBound, gap, wasteFreeGap } = props.detail.schedule;
  if (!isUsefulGap(gap)) return formatGap(gap);
  const value = formatWithUnit(lowerBound, props.detail.site.currency, 2);
  return wasteFreeGap === undefined ? t('boundAndGap', { value, gap: formatGap(gap) }) : value;
});
</script>

<template>
  <PanelCard :title="t('about')">
    <div class="columns">
      <ScheduleFacts :summary="detail.summary" :start-charges="detail.startCharges" />
      <details>
        <summary>{{ t('howSolved') }}</summary>
        <dl class="facts">
          <dt>{{ t('solved') }}</dt>
          <dd>
            {{
              detail.schedule.solver === 'none'
                ? t('notOptimised')
                : t('solvedBy', { solver: t(detail.schedule.solver), time: formatDuration(detail.schedule.solveMs) })
            }}
          </dd>
          <dt>{{ common('objective') }}</dt>
          <dd>{{ formatWithUnit(detail.schedule.objective, detail.site.currency, 2) }}</dd>
          <WasteFacts
            v-if="detail.schedule.wasteFreeGap !== undefined"
            :proof="detail.schedule"
            :currency="detail.site.currency"
          />
          <dt>{{ common('lowerBound') }}</dt>
          <dd>{{ bound }}</dd>
        </dl>
      </details>
    </div>
  </PanelCard>
  <ErrorState :error="issued.error" />
  <DayAheadChart
    v-if="issued.data && !issued.isLoading && detail.summary.forecastOrigin"
    :site="detail.site"
    :issued="issued.data"
    :edits="detail.summary.forecastOrigin.edits"
  />
</template>
