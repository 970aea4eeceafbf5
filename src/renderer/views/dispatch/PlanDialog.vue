<script setup lang="ts">
import { computed, reactive, ref, watch } from 'vue';
import type { StepMinutes } from '../../../engine/dispatch/problem.ts';
import type { SolverName } from '../../../engine/dispatch/schedule.ts';
import type { ScheduleSummary } from '../../../main/store/schedules.ts';
import { useAction } from '../../client/useAction.ts';
import { useQuery } from '../../client/useQuery.ts';
import ErrorState from '../../components/ErrorState.vue';
import FormField from '../../components/FormField.vue';
import JobProgress from '../../components/JobProgress.vue';
import ModalDialog from '../../components/ModalDialog.vue';
import { nameOf } from '../../components/schedule/wording.ts';
import { formatDay } from '../../format.ts';
import { t } from '../../locales/dispatch.ts';
import { t as schedules } from '../../locales/schedules.ts';
import { useConfirmation } from '../../stores/confirmation.ts';
import { useCursor } from '../../stores/cursor.ts';
import { usePreferences } from '../../stores/preferences.ts';
import { useSites } from '../../stores/sites.ts';

const props = defineProps<{ day: string; active?: ScheduleSummary }>();
const emit = defineEmits<{ close: []; proposed: [id: number] }>();

const sites = useSites();
const cursor = useCursor();
const preferences = usePreferences();
const confirmation = useConfirmation();
const files = useQuery('profiles.list', () => ({ siteId: sites.id, day: props.day }), ['profiles']);
const planning = useAction('plans.create', { isDisposable: true });

const forecast = ref<number | 'synthetic' | ''>('');
const stepMinutes = ref<StepMinutes>(props.active?.stepMinutes ?? 60);
const solver = ref<SolverName>('exact');
const timeLimitS = ref<number | undefined>(60);
const bat = reactive({ seed: 1, bats: 50, iterations: 100 });
const isWholeDay = ref(false);

// Invented data is the default only on the example site.
watch(
  () => files.data,
  (found) => (forecast.value = found?.at(0)?.id ?? (sites.current?.summary.isExample ? 'synthetic' : '')),
);

const forecasts = computed<{ value: typeof forecast.value; label: string }[]>(() => [
  ...(forecast.value === '' ? [{ value: '' as const, label: t('chooseForecast') }] : []),
  ...(files.data ?? []).map(({ id, name }) => ({ value: id, label: name })),
  { value: 'synthetic', label: t('syntheticForecast') },
]);
const steps = computed(() =>
  ([60, 30, 15] as const).map((count) => ({ value: count, label: t('minutes', { count }) })),
);
const solvers = computed(() => (['exact', 'bat'] as const).map((value) => ({ value, label: t(value) })));

async function plan(): Promise<void> {
  const proposed = await planning.run({
    siteId: sites.id,
    day: props.day,
    stepMinutes: stepMinutes.value,
    forecast: forecast.value || undefined,
    options: {
      solver: solver.value,
      timeLimitMs: timeLimitS.value && 1000 * timeLimitS.value,
      ...(solver.value === 'bat' && bat),
    },
    isWholeDay: isWholeDay.value,
    operator: preferences.operator.trim() || undefined,
  });
  if (!proposed) return;
  confirmation.show(schedules('nowProposed', { name: nameOf(proposed) }));
  emit('proposed', proposed.id);
  emit('close');
}
</script>

<template>
  <ModalDialog :title="t('planTitle', { day: formatDay(day) })" @close="emit('close')" @submit="plan">
    <FormField
      v-model="forecast"
      :options="forecasts"
      :label="t('forecast')"
      :hint="files.data?.length === 0 ? t('noForecast') : undefined"
      :aria-busy="files.isLoading"
      required
    />
    <p>
      <RouterLink to="/series">{{ t('importForecast') }}</RouterLink>
    </p>
    <div class="settings">
      <FormField v-model="stepMinutes" :options="steps" :label="t('step')" />
      <FormField v-model="solver" :options="solvers" :label="t('solver')" />
      <FormField v-model="timeLimitS" type="number" :label="t('timeLimit')" unit="s" min="1" max="86400" />
      <template v-if="solver === 'bat'">
        <FormField v-model="bat.seed" type="number" :label="t('seed')" step="1" />
        <FormField v-model="bat.bats" type="number" :label="t('bats')" min="2" max="10000" step="1" />
        <FormField v-model="bat.iterations" type="number" :label="t('iterations')" min="1" max="100000" step="1" />
      </template>
    </div>
    <FormField
      v-if="active && day === cursor.today"
      v-model="isWholeDay"
      type="checkbox"
      :label="t('wholeDay')"
      :hint="t('wholeDayHint')"
    />
    <JobProgress
      v-if="planning.isRunning"
      :label="t('solving')"
      :fraction="planning.fraction"
      @cancel="planning.cancel"
    />
    <ErrorState :error="planning.error ?? files.error" />
    <template #actions>
      <button class="primary" :disabled="planning.isRunning">{{ t('plan') }}</button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.settings {
  display: grid;
  grid-template-columns: repeat(3, minmax(0, 1fr));
  gap: var(--gap);
}
</style>
