<script setup lang="ts">
import { computed, reactive, ref, shallowRef } from 'vue';
import type { StepMinutes } from '../../../engine/dispatch/problem.ts';
import type { SolverName } from '../../../engine/dispatch/schedule.ts';
import type { ScheduleSummary } from '../../../main/store/schedules.ts';
import { useAction } from '../../client/useAction.ts';
import { DayPicker, FormField, JobProgress, ModalDialog } from '../../components/index.ts';
import { useProposalEnd, type ProposalEvents } from '../../components/schedule/useProposalEnd.ts';
import { formatDay } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/dispatch.ts';
import { useCursor, usePreferences, useSites } from '../../stores/index.ts';
import ForecastChoice, { type Forecast } from './ForecastChoice.vue';

const props = defineProps<{ active?: ScheduleSummary }>();
const emit = defineEmits<ProposalEvents>();

const sites = useSites();
const cursor = useCursor();
const preferences = usePreferences();
const end = useProposalEnd(emit);
const storing = useAction('series.import');
const saving = useAction('dayAhead.save');
const planning = useAction('plans.create', { isDisposable: true });

const forecast = shallowRef<Forecast>('');
const stepMinutes = ref<StepMinutes>(props.active?.stepMinutes ?? 60);
const solver = ref<SolverName>('exact');
const timeLimitS = ref<number | undefined>(60);
const bat = reactive({ seed: 1, bats: 50, iterations: 100 });
const isWholeDay = ref(false);

const steps = computed(() =>
  ([60, 30, 15] as const).map((count) => ({ value: count, label: t('minutes', { count }) })),
);
const solvers = computed(() => t.options('exact', 'bat'));

async function stored(choice: Forecast, operator: string): Promise<number | 'synthetic' | '' | undefined> {
  if (Array.isArray(choice)) return (await storing.run({ siteId: sites.id, files: choice, operator }))?.id;
  return typeof choice === 'object' ? (await saving.run({ ...choice, operator }))?.id : choice;
}

async function plan(): Promise<void> {
  const operator = preferences.operator;
  const chosen = await stored(forecast.value, operator);
  if (!chosen) return;
  const proposed = await planning.run({
    siteId: sites.id,
    day: cursor.day,
    stepMinutes: stepMinutes.value,
    forecast: chosen,
    options: {
      solver: solver.value,
      timeLimitMs: timeLimitS.value && 1000 * timeLimitS.value,
      ...(solver.value === 'bat' && bat),
    },
    isWholeDay: isWholeDay.value,
    operator,
  });
  end(proposed);
}
</script>

<template>
  <ModalDialog
    :title="t('planTitle', { day: formatDay(cursor.day) })"
    :wide="typeof forecast === 'object'"
    :confirm="t('plan')"
    :disabled="storing.isRunning || saving.isRunning || planning.isRunning"
    :error="storing.error ?? saving.error ?? planning.error"
    @close="emit('close')"
    @submit="plan"
  >
    <DayPicker v-model="cursor.day" />
    <ForecastChoice v-model="forecast" />
    <div class="settings"><FormField v-model="stepMinutes" :options="steps" :label="t('step')" /></div>
    <details>
      <summary>{{ t('solverSettings') }}</summary>
      <div class="settings">
        <FormField v-model="solver" :options="solvers" :label="t('solver')" />
        <FormField v-model="timeLimitS" type="number" :label="t('timeLimit')" unit="s" min="1" max="86400" />
        <template v-if="solver === 'bat'">
          <FormField v-model="bat.seed" type="number" :label="t('seed')" step="1" />
          <FormField v-model="bat.bats" :label="t('bats')" :whole="[2, 10000]" />
          <FormField v-model="bat.iterations" :label="t('iterations')" :whole="[1, 100000]" />
        </template>
      </div>
    </details>
    <FormField
      v-if="active && cursor.day === cursor.today"
      v-model="isWholeDay"
      type="checkbox"
      :label="t('wholeDay')"
      :hint="t('wholeDayHint')"
    />
    <JobProgress :label="common('solving')" :job="planning" />
  </ModalDialog>
</template>

<style scoped>
.settings {
  display: grid;
  grid-template-columns: repeat(3, minmax(0, 1fr));
  gap: var(--gap);
}
</style>
