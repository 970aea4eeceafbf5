<script setup lang="ts">
import { computed } from 'vue';
import type { CostTerms } from '../../../engine/dispatch/schedule.ts';
import type { SchemeComparison } from '../../../engine/realtime/comparison.ts';
import type { Figures } from '../../../engine/realtime/figures.ts';
import { peakRowsOf } from '../../../engine/common/peakRows.ts';
import { DataTable, PanelCard, type Column } from '../../components/index.ts';
import { formatNumber, solvedPu } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { schemeName, t } from '../../locales/schemes.ts';
import { percentAboveHindsight, SCHEMES } from '../replay/study.ts';

const props = defineProps<{ comparison: SchemeComparison; currency: string; title: string }>();

type Row = [
  label: string,
  unit: string,
  digits: number,
  valueOf: (figures: Figures) => number | undefined,
  isTerm?: boolean,
];

const rows = computed<Row[]>(() => {
  const { currency } = props;
  const all = Object.values(props.comparison.schemes);
  const terms = (Object.keys(all[0].costTerms) as (keyof CostTerms)[])
    .filter((term) => all.some(({ costTerms }) => Math.abs(costTerms[term] ?? 0) >= 0.005))
    .map((term): Row => [common(term), '', 2, ({ costTerms }) => costTerms[term] ?? 0, true]);
  const unserved: Row[] = [
    [t('unserved'), 'kWh', 0, (figures) => figures.unservedKwh],
    [t('unservedCost'), currency, 2, (figures) => figures.unservedCost],
  ];
  return [
    [t('aboveHindsight'), '%', 3, (figures) => percentAboveHindsight(props.comparison.schemes, figures)],
    [t('outside'), 'h', 2, (figures) => figures.hoursOutsideLimits],
    [t('objective'), currency, 2, (figures) => figures.objective],
    [t('shortfall'), 'kWh', 0, ({ shortfallKwh = 0 }) => shortfallKwh],
    [t('shortfallCost'), currency, 2, ({ shortfallCost = 0 }) => shortfallCost],
    ...(all[0].unservedKwh === undefined ? [] : unserved),
    [common('cost'), currency, 2, (figures) => figures.cost],
    ...terms,
    ...peakRowsOf(all[0]).map(({ month = '', kwOf }): Row => [t('peakOfMonth', { month }), 'kW', 0, kwOf]),
    [common('energyBought'), 'kWh', 0, (figures) => figures.boughtKwh],
    [common('losses'), 'kWh', 0, (figures) => figures.lossKwh],
    [
      t('renewable'),
      '%',
      2,
      (figures) => (figures.renewableAvailableKwh > 0 ? 100 * figures.renewableUtilisation : undefined),
    ],
    [common('lowestVoltage'), 'pu', 4, (figures) => solvedPu(figures.minVoltagePu)],
    [t('lowestMean'), 'pu', 4, (figures) => solvedPu(figures.minVoltagePu) && figures.lowestMeanVoltagePu],
    [t('busesBelow'), '', 0, (figures) => figures.busesBelowLimit],
    [t('violation'), 'pu·h', 4, (figures) => figures.voltageViolationPuHours],
    [t('corrections'), '', 0, (figures) => figures.correctionCount],
    [t('failures'), '', 0, (figures) => figures.failureCount],
  ];
});

const columns = computed<Column<Row>[]>(() => [
  { key: 'figure', label: common('figure') },
  ...SCHEMES.map((scheme): Column<Row> => {
    const figures = props.comparison.schemes[scheme];
    return {
      label: schemeName(scheme),
      numeric: true,
      text: ([, , digits, valueOf]) => formatNumber(figures && valueOf(figures), digits),
    };
  }),
]);
</script>

<template>
  <PanelCard :title :note="t('dayCount', { count: comparison.days.length })">
    <DataTable :caption="t('figures')" :columns :rows :sortable="false">
      <template #figure="{ row: [label, unit, , , isTerm] }">
        <span :class="{ term: isTerm, muted: isTerm }">{{ label }}</span> <span class="muted">{{ unit }}</span>
      </template>
    </DataTable>
  </PanelCard>
</template>

<style scoped>
.term {
  padding-left: 1.25em;
}
</style>
