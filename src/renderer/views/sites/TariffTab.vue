<script setup lang="ts">
import { IANAZone } from 'luxon';
import { computed, nextTick, ref, useTemplateRef } from 'vue';
import { dayOf } from '../../../engine/common/time.ts';
import { entryIndexOn, entryName, type TariffEntry } from '../../../engine/site/tariff.ts';
import { FormField, PanelCard } from '../../components/index.ts';
import { formatDay } from '../../format.ts';
import { say } from '../../i18n.ts';
import { t } from '../../locales/sites.ts';
import { useClock } from '../../stores/index.ts';
import CalendarEntry from './CalendarEntry.vue';
import { useDraft } from './draft.ts';
import FieldGroup from './FieldGroup.vue';
import { listAt } from './paths.ts';
import PeakInForce from './PeakInForce.vue';
import ShortList from './ShortList.vue';
import { CALENDAR, DEMAND_CHARGE, TARIFF } from './tariffForms.ts';

const draft = useDraft();
const cards = useTemplateRef<HTMLElement>('cards');
const addButton = useTemplateRef<HTMLElement>('addButton');
const entries = computed(() => listAt(draft.site, CALENDAR.path));

const timeZone = String(draft.site?.timeZone);
const day = ref(dayOf(useClock().nowMs, IANAZone.isValidZone(timeZone) ? timeZone : 'UTC'));
const verdict = computed(() => {
  if (!day.value) return undefined;
  const calendar = entries.value as TariffEntry[];
  const index = entryIndexOn(calendar, day.value);
  const shown = formatDay(day.value);
  return index < 0
    ? t('getsTariff', { day: shown })
    : t('getsEntry', { day: shown, name: say(entryName(calendar[index], index)) });
});

/** The cards are keyed by their place, so the focus must be sent after an entry. */
async function focusOn(index: number, selector: string): Promise<void> {
  await nextTick();
  const card = cards.value?.children[index];
  (card?.querySelector<HTMLElement>(selector) ?? card?.querySelector('button') ?? addButton.value)?.focus();
}

function add(): void {
  draft.set(CALENDAR.path, [...entries.value, CALENDAR.newItem(draft.site ?? {})]);
  void focusOn(entries.value.length - 1, 'input');
}

function move(index: number, by: number): void {
  draft.set(CALENDAR.path, entries.value.toSpliced(index, 1).toSpliced(index + by, 0, entries.value[index]));
  void focusOn(index + by, `[data-move="${by}"]`);
}

function remove(index: number): void {
  draft.set(CALENDAR.path, entries.value.length > 1 ? entries.value.toSpliced(index, 1) : undefined);
  void focusOn(index, 'input');
}
</script>

<template>
  <ShortList :list="TARIFF" :note="t('tariffNote')" />
  <PanelCard
    ><FieldGroup :group="DEMAND_CHARGE" :at="[]" /><PeakInForce v-if="draft.base" :site-id="draft.base.siteId"
  /></PanelCard>
  <PanelCard :title="say(CALENDAR.title)" :note="t('calendarNote')">
    <div class="row trial">
      <FormField v-if="entries.length" v-model="day" type="date" :label="t('tryDay')" />
      <p v-if="entries.length" role="status">{{ verdict }}</p>
      <button ref="addButton" type="button" :class="{ push: entries.length }" @click="add">
        {{ say(CALENDAR.add) }}
      </button>
    </div>
  </PanelCard>
  <div v-if="entries.length" ref="cards" class="stack">
    <CalendarEntry
      v-for="(entry, index) in entries"
      :key="index"
      :entry
      :index
      :count="entries.length"
      @move="move(index, $event)"
      @remove="remove(index)"
    />
  </div>
</template>

<style scoped>
.trial {
  align-items: end;
}

.trial > p {
  margin-bottom: 6px;
}
</style>
