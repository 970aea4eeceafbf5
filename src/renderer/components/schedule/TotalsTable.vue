<script setup lang="ts">
import { computed } from 'vue';
import { roundTo } from '../../../engine/common/numbers.ts';
import type { DayTotals, PeakComparison } from '../../../engine/history/compare.ts';
import { formatNumber, signed, solvedPu } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/schedules.ts';
import { t as weighing } from '../../locales/weighing.ts';
import { DataTable, type Column } from '../index.ts';

const props = defineProps<{
  totals: Record<'a' | 'b', DayTotals>;
  labels: Record<'a' | 'b', string>;
  currency: string;
  shortfallKwh?: Record<'a' | 'b', number>;
  peak?: PeakComparison;
  caption?: string;
}>();

type Figure = Record<'a' | 'b' | 'digits', number> & { label: string; isVoltage?: boolean };

function peakFigures({ soFarKw, a, b }: PeakComparison): Figure[] {
  const roomKw = ({ highestKw }: PeakComparison['a']): number =>
    Math.max(0, Math.round(soFarKw) - Math.round(highestKw));
  const unlessNil = (figure: Figure): Figure[] => (Math.max(figure.a, figure.b) >= 0.005 ? [figure] : []);
  return [
    ...unlessNil({ a: a.charge, b: b.charge, label: `${weighing('chargeWithin')} (${props.currency})`, digits: 2 }),
    { a: Math.round(a.peakKw), b: Math.round(b.peakKw), label: `${weighing('monthPeak')} (kW)`, digits: 0 },
    ...unlessNil({ a: roomKw(a), b: roomKw(b), label: `${weighing('peakRoom')} (kW)`, digits: 0 }),
  ];
}

const figures = computed<Figure[]>(() => {
  const { totals, shortfallKwh } = props;
  const of = (key: keyof DayTotals) => ({ a: totals.a[key], b: totals.b[key] });
  const energies = [
    ...(['importKwh', 'exportKwh', 'lossKwh'] as const).map((key) => ({ ...of(key), label: t(key) })),
    ...(shortfallKwh ? [{ ...shortfallKwh, label: weighing('shortfall') }] : []),
  ];
  return [
    { ...of('cost'), label: `${common('cost')} (${props.currency})`, digits: 2 },
    ...(props.peak ? peakFigures(props.peak) : []),
    ...energies
      .filter(({ a, b }) => Math.max(a, b) >= 0.5)
      .map((one) => ({ ...one, label: `${one.label} (kWh)`, digits: 0 })),
    ...(['minVoltagePu', 'maxVoltagePu'] as const).map((key) => ({
      a: roundTo(totals.a[key], 4),
      b: roundTo(totals.b[key], 4),
      label: `${t(key)} (pu)`,
      digits: 4,
      isVoltage: true,
    })),
  ];
});
const isSolved = (figure: Figure, side: 'a' | 'b'): boolean =>
  !figure.isVoltage || solvedPu(figure[side]) !== undefined;
const columns = computed<Column<Figure>[]>(() => [
  { label: common('figure'), text: ({ label }) => label },
  ...(['a', 'b'] as const).map((side) => ({
    label: props.labels[side],
    numeric: true,
    text: (figure: Figure) =>
      isSolved(figure, side) ? formatNumber(figure[side], figure.digits) : common('noSolution'),
  })),
  {
    label: t('change'),
    numeric: true,
    text: (figure) =>
      signed(formatNumber(isSolved(figure, 'a') && isSolved(figure, 'b') ? figure.b - figure.a : null, figure.digits)),
  },
]);
</script>

<template>
  <DataTable :caption="caption ?? t('totals')" :columns :rows="figures" :sortable="false" />
</template>
