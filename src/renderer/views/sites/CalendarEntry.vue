<script setup lang="ts">
import { Info } from 'luxon';
import { computed, inject } from 'vue';
import type { Item } from '../../../engine/site/form.ts';
import { MONTHS, WEEKDAYS } from '../../../engine/site/tariff.ts';
import { NoticeBar } from '../../components/index.ts';
import { language, say } from '../../i18n.ts';
import { t } from '../../locales/sites.ts';
import { QUERIES } from './faults.ts';
import ShortList from './ShortList.vue';
import SiteField from './SiteField.vue';
import { CALENDAR, ENTRY, nameOfEntry, TARIFF } from './tariffForms.ts';
import TickList from './TickList.vue';

const { entry, index } = defineProps<{ entry: Item; index: number; count: number }>();
defineEmits<{ move: [by: -1 | 1]; remove: [] }>();

const queries = inject(QUERIES);
const at = computed(() => [...CALENDAR.path, index]);
const bands = computed(() => ({ ...TARIFF, title: nameOfEntry(entry, index), path: [...at.value, 'bands'] }));
const query = computed(() => queries?.value.find(({ path }) => path.join() === at.value.join()));

const named = <Value,>(values: readonly Value[], names: typeof Info.weekdays): { value: Value; label: string }[] =>
  names('short', { locale: language() }).map((label, i) => ({ value: values[i], label }));
const months = computed(() => named(MONTHS, Info.months));
const weekdays = computed(() => named(WEEKDAYS, Info.weekdays));
</script>

<template>
  <ShortList :list="bands" :note="t('entryOrder', { number: index + 1, count })" :aria-label="say(bands.title)">
    <template #actions>
      <button v-if="index > 0" type="button" class="quiet" data-move="-1" @click="$emit('move', -1)">
        {{ t('moveUp') }}
      </button>
      <button v-if="index < count - 1" type="button" class="quiet" data-move="1" @click="$emit('move', 1)">
        {{ t('moveDown') }}
      </button>
      <button type="button" class="quiet" @click="$emit('remove')">{{ t('removeEntry') }}</button>
    </template>
    <NoticeBar v-if="query" tone="warning">{{ say(query.question) }}</NoticeBar>
    <div class="naming">
      <SiteField :field="ENTRY.name" :at />
      <SiteField :field="ENTRY.dates" :at />
    </div>
    <div>
      <TickList :field="ENTRY.months" :at :options="months" />
      <TickList :field="ENTRY.days" :at :options="weekdays" />
    </div>
  </ShortList>
</template>

<style scoped>
.naming {
  display: grid;
  grid-template-columns: 220px minmax(0, calc(440px + var(--gap)));
  gap: var(--gap);
  align-items: start;
}
</style>
