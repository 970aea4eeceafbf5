<script setup lang="ts">
import { useQuery } from '../../client/useQuery.ts';
import DayAheadChart from '../../components/forecast/DayAheadChart.vue';
import { ErrorState, PanelCard } from '../../components/index.ts';
import ScheduleFacts from '../../components/schedule/ScheduleFacts.vue';
import type { ScheduleDetail } from '../../components/schedule/useDayVersions.ts';
import { formatDuration, formatWithUnit } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/dispatch.ts';

const props = defineProps<{ detail: ScheduleDetail }>();

const issued = useQuery('dayAhead.get', () => {
  const { forecastId, forecastOrigin } = props.detail.summary;
  return forecastOrigin && { forecastId };
});
</script>

<template>
  <PanelCard :title="t('about')">
    <div class="columns">
      <ScheduleFacts :summary="detail.summary" />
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
        <dt>{{ common('lowerBound') }}</dt>
        <dd>{{ formatWithUnit(detail.schedule.lowerBound, detail.site.currency, 2) }}</dd>
      </dl>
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
