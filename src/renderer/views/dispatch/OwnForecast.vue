<script setup lang="ts">
import { computed, ref } from 'vue';
import { HOUR_MS, QUARTER_HOUR_MS } from '../../../engine/common/time.ts';
import type { ForecastEdits, Scaling } from '../../../engine/forecast/dayAhead/operatorEdits.ts';
import { factsOf, originText, type IssuedForecast } from '../../../engine/forecast/dayAhead/origin.ts';
import type { SeriesKind } from '../../../engine/forecast/stream.ts';
import type { Site } from '../../../engine/site/schema.ts';
import DayAheadChart from '../../components/forecast/DayAheadChart.vue';
import { kindsIn } from '../../components/forecast/kinds.ts';
import { FormField } from '../../components/index.ts';
import { formatEnd } from '../../components/plan/periods.ts';
import { formatDay, formatTime } from '../../format.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/dayAhead.ts';

const props = defineProps<{ site: Site; issued: IssuedForecast; isStored: boolean }>();
const emit = defineEmits<{ renew: [] }>();
const edits = defineModel<ForecastEdits>({ required: true });

const MOST_SCALINGS = 24;

const kinds = computed(() => kindsIn(props.issued.forecast));
const shownKind = ref<SeriesKind>();
const origin = computed(() =>
  say(originText({ ...factsOf(props.issued.forecast), timeZone: props.site.timeZone, edits: { scalings: [] } })),
);
const bases = computed(() => [
  { value: undefined, label: t('theForecast') },
  ...props.issued.similarDays.map(({ day }) => ({ value: day, label: t('measuredOn', { day: formatDay(day) }) })),
]);
const hoursMs = computed(() => {
  const { startMs, columns } = props.issued.forecast;
  const endMs = startMs + Object.values(columns)[0].value.length * QUARTER_HOUR_MS;
  return Array.from({ length: Math.ceil((endMs - startMs) / HOUR_MS) + 1 }, (_, hour) =>
    Math.min(endMs, startMs + hour * HOUR_MS),
  );
});
const starts = computed(() => hoursMs.value.slice(0, -1).map((value) => ({ value, label: formatTime(value) })));
const endsAfter = (fromMs: number): { value: number; label: string }[] =>
  hoursMs.value.filter((value) => value > fromMs).map((value) => ({ value, label: formatEnd(value) }));

const setScalings = (scalings: Scaling[]): void => void (edits.value = { ...edits.value, scalings });

function change(at: number, fields: Partial<Scaling>): void {
  const scaling = { ...edits.value.scalings[at], ...fields };
  scaling.toMs = Math.max(scaling.toMs, endsAfter(scaling.fromMs)[0].value);
  shownKind.value = scaling.kind;
  setScalings(edits.value.scalings.with(at, scaling));
}

function add(): void {
  const [fromMs, toMs] = [hoursMs.value[0], hoursMs.value[hoursMs.value.length - 1]];
  setScalings([...edits.value.scalings, { kind: shownKind.value ?? kinds.value[0].value, fromMs, toMs, factor: 1 }]);
}
</script>

<template>
  <DayAheadChart v-model:kind="shownKind" :site :issued :edits>
    <p class="muted">{{ origin }}</p>
  </DayAheadChart>
  <div class="row fields">
    <FormField
      :model-value="edits.similarDay"
      :options="bases"
      :label="t('basis')"
      @update:model-value="edits = { ...edits, similarDay: $event }"
    />
    <button type="button" :disabled="edits.scalings.length >= MOST_SCALINGS" @click="add">{{ t('addScaling') }}</button>
    <button v-if="isStored" type="button" @click="emit('renew')">{{ t('again') }}</button>
  </div>
  <div
    v-for="(scaling, at) in edits.scalings"
    :key="at"
    class="row fields"
    role="group"
    :aria-label="t('scaling', { number: at + 1 })"
  >
    <FormField
      :model-value="scaling.kind"
      :options="kinds"
      :label="t('series')"
      @update:model-value="change(at, { kind: $event })"
    />
    <FormField
      :model-value="scaling.fromMs"
      :options="starts"
      :label="t('from')"
      @update:model-value="change(at, { fromMs: $event })"
    />
    <FormField
      :model-value="scaling.toMs"
      :options="endsAfter(scaling.fromMs)"
      :label="t('until')"
      @update:model-value="change(at, { toMs: $event })"
    />
    <FormField
      :model-value="Number.isNaN(scaling.factor) ? undefined : Math.round(100 * scaling.factor)"
      :label="t('percent')"
      unit="%"
      :whole="[0, 300]"
      :usual="[5, 300]"
      required
      @update:model-value="change(at, { factor: ($event ?? NaN) / 100 })"
    />
    <button
      type="button"
      class="quiet"
      :aria-label="t('removeScaling', { number: at + 1 })"
      @click="setScalings(edits.scalings.toSpliced(at, 1))"
    >
      {{ common('remove') }}
    </button>
  </div>
</template>

<style scoped>
.fields {
  align-items: end;
}
</style>
