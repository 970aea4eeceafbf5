<script setup lang="ts">
import { computed } from 'vue';
import { MINUTE_MS } from '../../../engine/common/time.ts';
import type { ActualDay } from '../../../main/service/plans/actualDay.ts';
import { sentences } from '../../i18n.ts';
import { t } from '../../locales/history.ts';
import { PanelCard, StatusBadge } from '../index.ts';
import { formatEnd } from '../plan/periods.ts';
import TotalsTable from './TotalsTable.vue';
import { nameOf } from './wording.ts';

const props = defineProps<{ day: ActualDay | null }>();

const estimates = computed(() => props.day?.periods.filter(({ isEstimated }) => isEstimated).length ?? 0);
const basis = computed(() => {
  const last = props.day?.periods.at(-1);
  if (!props.day || !last) return '';
  const count = props.day.periods.filter(({ isMeasured }) => !isMeasured).length;
  const metered = props.day.periods.filter(({ isImportMetered }) => isImportMetered).length;
  const time = formatEnd(last.timeMs + last.minutes * MINUTE_MS);
  const method = !estimates.value
    ? 'byPowerFlow'
    : estimates.value < props.day.periods.length
      ? 'byBoth'
      : 'byEstimate';
  return sentences(
    t('basis', { name: nameOf(props.day.plan), time }),
    t(method, { count: estimates.value }),
    metered && t('importMetered', { count: metered }),
    count ? t('unmeasured', { count }) : '',
  );
});
</script>

<template>
  <PanelCard :title="t('againstActual')">
    <template v-if="day?.origin" #actions>
      <StatusBadge :tone="day.origin === 'synthetic' ? 'notLive' : 'normal'">{{
        t(estimates ? 'estimated' : day.origin)
      }}</StatusBadge>
    </template>
    <template v-if="day?.totals">
      <TotalsTable
        :totals="{ a: day.totals.planned, b: day.totals.actual }"
        :labels="{ a: t('planned'), b: t('actual') }"
        :currency="day.plan.currency"
      />
      <p class="muted">{{ basis }}</p>
    </template>
    <p v-else class="muted">{{ t(day ? 'noActuals' : 'noActive') }}</p>
  </PanelCard>
</template>
