<script setup lang="ts">
import { computed } from 'vue';
import type { SchemeComparison } from '../../../engine/realtime/comparison.ts';
import type { Figures } from '../../../engine/realtime/figures.ts';
import type { Scheme } from '../../../engine/realtime/scheme.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { limitLines, type Series } from '../../components/charts/series.ts';
import SeriesChart from '../../components/charts/SeriesChart.vue';
import { solvedPu } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t as replay } from '../../locales/replay.ts';
import { schemeName, t } from '../../locales/schemes.ts';
import { percentAboveHindsight, SCHEMES } from '../replay/study.ts';

const props = defineProps<{ comparison: SchemeComparison; site: Site }>();

const LOOKS: Record<Scheme, Pick<Series, 'colour' | 'dashed'>> = {
  economic: { colour: 'price', dashed: true },
  dayAhead: { colour: 'muted', dashed: true },
  dayAheadUncapped: { colour: 'muted' },
  twoStage: { colour: 'price' },
  rolling: { colour: 'accent' },
  hindsight: { colour: 'load', dashed: true },
};

const names = computed(() => SCHEMES.map((scheme) => schemeName(scheme)));
const aboveOf = (figures?: Figures): number | undefined => percentAboveHindsight(props.comparison.schemes, figures);

function bars(label: string, valueOf: (figures?: Figures) => number | undefined): Series[] {
  const values = SCHEMES.map((scheme) => valueOf(props.comparison.schemes[scheme]));
  return [{ label, colour: 'grid', type: 'column', values }];
}

const lines = (valuesOf: (scheme: Scheme) => Series['values'], schemes = SCHEMES): Series[] =>
  schemes.map((scheme) => ({ label: schemeName(scheme), ...LOOKS[scheme], values: valuesOf(scheme) }));

const meansOf = (scheme: Scheme): Figures['meanVoltages'] => props.comparison.schemes[scheme]?.meanVoltages ?? [];
const isSolved = (scheme: Scheme): boolean => solvedPu(props.comparison.schemes[scheme]?.minVoltagePu) !== undefined;
const voltages = computed(() =>
  lines((scheme) => meansOf(scheme).map(({ voltagePu }) => (isSolved(scheme) ? voltagePu : null))),
);
const byDay = computed(() =>
  lines(
    (scheme) => props.comparison.days.map(({ schemes }) => percentAboveHindsight(schemes, schemes[scheme])),
    SCHEMES.filter((scheme) => scheme !== 'hindsight'),
  ),
);
</script>

<template>
  <div class="columns">
    <SeriesChart
      :title="t('aboveTitle')"
      unit="%"
      :digits="3"
      :x="names"
      :x-label="replay('scheme')"
      hide-x-label
      :series="bars(t('aboveHindsight'), aboveOf)"
    >
      <p class="muted">{{ t('aboveNote') }}</p>
    </SeriesChart>
    <SeriesChart
      :title="t('outside')"
      unit="h"
      :digits="2"
      :x="names"
      :x-label="replay('scheme')"
      hide-x-label
      :series="bars(t('outside'), (figures) => figures?.hoursOutsideLimits)"
    />
  </div>
  <SeriesChart
    :title="t('meanVoltage')"
    unit="pu"
    :digits="4"
    :x="meansOf('rolling').map(({ bus }) => String(bus))"
    :x-label="common('bus')"
    :series="voltages"
    :limits="limitLines([site.voltageLimitsPu[0]])"
  />
  <SeriesChart
    v-if="comparison.days.length > 1"
    :title="t('byDay')"
    unit="%"
    :digits="3"
    :x="comparison.days.map(({ day }) => day)"
    :x-label="common('day')"
    hide-x-label
    :series="byDay"
  />
</template>
