<script setup lang="ts">
import { computed, reactive, ref, shallowRef } from 'vue';
import type { StepMinutes } from '../../../engine/dispatch/problem.ts';
import type { SolverComparison } from '../../../main/service/studies/solvers.ts';
import { useAction } from '../../client/useAction.ts';
import { DayPicker, EmptyState, ErrorState, FormField, JobProgress, PageFrame } from '../../components/index.ts';
import { areFieldsValid } from '../../components/typed/validity.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/solvers.ts';
import { useCursor, useSites } from '../../stores/index.ts';
import SolverResults from './SolverResults.vue';

const FIELDS = [
  { key: 'bats', min: 2, max: 10_000, unit: undefined },
  { key: 'iterations', min: 1, max: 100_000, unit: undefined },
  { key: 'seed', min: 0, max: 999_999_999, unit: undefined },
  { key: 'timeLimit', min: 1, max: 86_400, unit: 's' },
] as const;

const sites = useSites();
const cursor = useCursor();
const solving = useAction('studies.solvers', { isDisposable: true });

const stepMinutes = ref<StepMinutes>(60);
const steps = computed(() =>
  ([60, 30, 15] as const).map((value) => ({ value, label: t('minutes', { count: value }) })),
);
const settings = reactive({ bats: 50, iterations: 100, seed: 1, timeLimit: 120 });
const comparison = shallowRef<SolverComparison>();

async function compare(): Promise<void> {
  if (!areFieldsValid()) return;
  const { timeLimit, ...search } = settings;
  const options = { ...search, timeLimitMs: 1000 * timeLimit };
  comparison.value = undefined;
  comparison.value = await solving.run({ siteId: sites.id, day: cursor.day, stepMinutes: stepMinutes.value, options });
}
</script>

<template>
  <PageFrame :title="t('title')" :lead="t('lead')">
    <template #actions><DayPicker v-model="cursor.day" /></template>
    <form class="row fields" @submit.prevent="compare">
      <FormField v-model="stepMinutes" :label="t('step')" :options="steps" />
      <FormField
        v-for="field in FIELDS"
        :key="field.key"
        v-model="settings[field.key]"
        :whole="[field.min, field.max]"
        :label="t(field.key)"
        :unit="field.unit"
        required
      />
      <button type="submit" class="primary" :disabled="solving.isRunning">{{ t('compare') }}</button>
    </form>
    <JobProgress v-if="solving.isRunning" :label="common('solving')" :job="solving" />
    <ErrorState v-else-if="solving.error" :error="solving.error" @retry="compare" />
    <SolverResults v-else-if="comparison" :comparison />
    <EmptyState v-else :title="t('nothingYet')" :advice="t('nothingYetAdvice')" />
  </PageFrame>
</template>
