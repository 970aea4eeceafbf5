<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { addDays } from '../../../engine/common/time.ts';
import { useQuery } from '../../client/useQuery.ts';
import AuditTable from '../../components/AuditTable.vue';
import { FormField, PanelCard, QueryBlock } from '../../components/index.ts';
import { formatDay, instantOf } from '../../format.ts';
import { t } from '../../locales/history.ts';
import { useCursor, useSites } from '../../stores/index.ts';
import PageButtons from './PageButtons.vue';

const PAGE_ENTRIES = 50;

const sites = useSites();
const cursor = useCursor();
const isOneDay = ref(cursor.day !== cursor.today);
const starts = ref<number[]>([]);
const span = computed(() =>
  isOneDay.value ? { fromMs: instantOf(cursor.day), toMs: instantOf(addDays(cursor.day, 1)) } : undefined,
);

watch(
  () => cursor.day,
  () => (isOneDay.value = true),
);
watch(span, () => (starts.value = []));

const audit = useQuery(
  'history.audit',
  () => ({ siteId: sites.id, span: span.value, beforeId: starts.value.at(-1), limit: PAGE_ENTRIES + 1 }),
  ['sites', 'schedules', 'alarms', 'profiles', 'live', 'measurements', 'backups', 'shifts'],
);
</script>

<template>
  <PanelCard :title="t('audit')" :note="t('appendOnly')">
    <template #actions>
      <FormField v-model="isOneDay" type="checkbox" :label="t('onlyDay', { day: formatDay(cursor.day) })" />
    </template>
    <QueryBlock v-slot="{ data }" :query="audit">
      <AuditTable :entries="data.slice(0, PAGE_ENTRIES)" />
      <PageButtons v-model="starts" :older="data.length > PAGE_ENTRIES ? data[PAGE_ENTRIES - 1].id : undefined" />
    </QueryBlock>
  </PanelCard>
</template>
