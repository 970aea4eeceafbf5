<script setup lang="ts">
import { computed, reactive, ref } from 'vue';
import type { Adjustments } from '../../../engine/dispatch/whatIf.ts';
import type { Site } from '../../../engine/site/schema.ts';
import type { ScheduleSummary } from '../../../main/store/schedules.ts';
import { FormField, PanelCard, QueryBlock } from '../../components/index.ts';
import { t } from '../../locales/whatIf.ts';
import { useCursor } from '../../stores/index.ts';
import LeverField from './LeverField.vue';
import { leversOf } from './levers.ts';
import { useWhatIf } from './useWhatIf.ts';
import WhatIfResult from './WhatIfResult.vue';

const { site, base } = defineProps<{ site: Site; base: ScheduleSummary }>();
const cursor = useCursor();

const groups = computed(() => leversOf(site));
const values = reactive<Partial<Record<keyof Adjustments, number>>>({});
const isFromNow = ref(false);
const changes = computed<Adjustments>(() =>
  Object.fromEntries(
    Object.values(groups.value)
      .flat()
      .flatMap(({ key, base, divisor }) =>
        (values[key] ?? base) === base ? [] : [[key, (values[key] ?? base) / divisor]],
      ),
  ),
);
/** A plan that began after midnight is always compared from now. */
const offersFromNow = computed(
  () => base.state === 'active' && base.day === cursor.today && base.cost === base.dayCost,
);
const whatIf = useWhatIf(() => ({ scheduleId: base.id, changes: changes.value, isFromNow: isFromNow.value }));

/** Counted so that a reset also clears text that could not be read. */
const resets = ref(0);

function reset(): void {
  resets.value++;
  for (const key of Object.keys(values) as (keyof Adjustments)[]) values[key] = undefined;
}
</script>

<template>
  <div class="what-if">
    <div class="stack">
      <PanelCard v-for="(levers, group) in groups" :key="group" :title="t(group)">
        <template v-if="group === 'conditions'" #actions>
          <button type="button" class="small" @click="reset">{{ t('reset') }}</button>
        </template>
        <div :key="resets">
          <LeverField
            v-for="lever in levers"
            :key="lever.key"
            :lever
            :model-value="values[lever.key] ?? lever.base"
            @update:model-value="values[lever.key] = $event"
          />
        </div>
        <FormField
          v-if="group === 'conditions' && offersFromNow"
          v-model="isFromNow"
          type="checkbox"
          :label="t('fromNow')"
        />
      </PanelCard>
    </div>
    <div class="stack result" :aria-busy="whatIf.isLoading">
      <QueryBlock v-slot="{ data }" :query="whatIf"><WhatIfResult :site :result="data" /></QueryBlock>
    </div>
  </div>
</template>

<style scoped>
.what-if {
  display: grid;
  grid-template-columns: 290px minmax(0, 1fr);
  align-items: start;
  gap: var(--gap);
}

/* An answer that is about to be replaced fades, but only if the next one is slow to come. */
.result[aria-busy='true'] {
  opacity: 0.5;
  transition: opacity 0.2s 0.4s;
}
</style>
