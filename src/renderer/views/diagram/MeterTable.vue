<script setup lang="ts">
import { computed } from 'vue';
import { DataTable, PanelCard, StatusBadge, type Column } from '../../components/index.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/diagram.ts';
import { isAmiss, stateWord, type Marks, type Selection } from './marks.ts';
import { useMeterWords } from './useMeterWords.ts';

const props = defineProps<{ meters: Marks['meters'] }>();
const emit = defineEmits<{ go: [to: Selection] }>();

const words = useMeterWords();
/** Those that are amiss, then the network's, then the devices' and the switches'. */
const rankOf = (meter: Marks['meters'][number]): number =>
  isAmiss(meter) ? 0 : meter.label.startsWith('closed:') ? 3 : meter.at?.deviceId ? 2 : 1;
const rows = computed(() => props.meters.toSorted((a, b) => rankOf(a) - rankOf(b)));
const columns = computed<Column<Marks['meters'][number]>[]>(() => [
  { label: t('meter'), text: words.name },
  { label: t('reading'), numeric: true, text: words.value },
  { label: t('readAt'), text: words.age, sortBy: ({ readMs }) => readMs ?? 0 },
  { key: 'state', label: common('status'), text: stateWord },
]);
</script>

<template>
  <PanelCard :title="t('meters')">
    <DataTable :caption="t('meters')" :columns :rows :max-height="300" @pick="$event.at && emit('go', $event.at)">
      <template #state="{ row }">
        <StatusBadge :tone="isAmiss(row) ? 'warning' : 'normal'">{{ stateWord(row) }}</StatusBadge>
      </template>
    </DataTable>
  </PanelCard>
</template>
