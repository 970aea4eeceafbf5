<script setup lang="ts">
import { computed, ref, shallowRef } from 'vue';
import type { Span } from '../../../engine/common/time.ts';
import { shiftAt } from '../../../engine/common/shifts.ts';
import { useQuery } from '../../client/useQuery.ts';
import { FormField, PageFrame, QueryBlock } from '../../components/index.ts';
import { siteLocale } from '../../format.ts';
import { t } from '../../locales/report.ts';
import { shell } from '../../locales/shell.ts';
import { useClock, useSites } from '../../stores/index.ts';
import ShiftPicker from './ShiftPicker.vue';
import ShiftSheet from './ShiftSheet.vue';

const sites = useSites();
const clock = useClock();
const shifts = useQuery('shifts.get', () => ({ siteId: sites.id }), ['shifts']);
const hasSetPoints = ref(true);
const chosen = shallowRef<Span>();

/** The same object for as long as the shift lasts, so that the clock's ticks draw nothing again. */
const current = computed<Span | undefined>((before) => {
  const shift = shifts.data && shiftAt(clock.nowMs, shifts.data.starts, siteLocale.value.timeZone);
  return shift?.fromMs === before?.fromMs && shift?.toMs === before?.toMs ? before : shift;
});
const span = computed(() => chosen.value ?? current.value);
const print = (): void => window.print();
</script>

<template>
  <PageFrame :title="shell('report')">
    <template #actions>
      <FormField v-model="hasSetPoints" type="checkbox" :label="t('withSetPoints')" />
      <button type="button" class="primary" @click="print">{{ t('print') }}</button>
    </template>
    <QueryBlock v-slot="{ data }" :query="shifts">
      <template v-if="span">
        <ShiftPicker :span :starts="data.starts" @choose="chosen = $event" />
        <ShiftSheet :span :has-set-points />
      </template>
    </QueryBlock>
  </PageFrame>
</template>
