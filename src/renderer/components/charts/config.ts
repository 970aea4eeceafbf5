import type { ChartConfiguration, ChartDataset, ScaleOptions } from 'chart.js';
import { formatWithUnit } from '../../format.ts';
import { exactTick, keepWholeHours, restsOnZero, shareGrid } from './axes.ts';
import { isNumber, tokenOf, type ChartProps, type Limit, type Series } from './series.ts';

export interface XAxis {
  /** Names of equally spaced places, or numbers on a linear axis. */
  x: readonly string[] | readonly number[];
  xLabel: string;
  hideXLabel?: boolean;
}

type Point = { x: number; y: number | null };
export type Config = ChartConfiguration<'bar' | 'line', Point[]>;

const token = (name: string): string => getComputedStyle(document.documentElement).getPropertyValue(name).trim();
const isBar = ({ type }: Series): boolean => type === 'bar' || type === 'column';
const isLinear = (x: XAxis['x']): x is readonly number[] => typeof x[0] === 'number';

function datasetOf(series: Series, index: number, x: XAxis['x']): ChartDataset<'bar' | 'line', Point[]> {
  const colour = token(tokenOf(series.colour));
  const shared = {
    label: series.label,
    data: series.values.map((y, at) => ({ x: isLinear(x) ? x[at] : at, y: isNumber(y) ? y : null })),
    yAxisID: series.rightUnit ? 'right' : 'y',
    stack: series.type === 'bar' ? 'bars' : `alone${index}`,
    borderColor: colour,
    backgroundColor: colour,
  };
  if (isBar(series))
    return {
      ...shared,
      type: 'bar',
      order: 2,
      categoryPercentage: 1,
      barPercentage: x.length > 50 && series.type === 'bar' ? 1 : 0.88,
    };
  const isLone = (at: number): boolean => !isNumber(series.values[at - 1]) && !isNumber(series.values[at + 1]);
  return {
    ...shared,
    type: 'line',
    order: 1,
    borderWidth: series.type === 'band' ? 1.25 : 1.75,
    borderDash: series.dashed ? [5, 3] : [],
    stepped: series.type === 'step' && 'middle',
    showLine: series.type !== 'points',
    pointRadius: ({ dataIndex }) => (series.type === 'points' || isLone(dataIndex) ? 2.5 : 0),
    ...(series.type === 'band' && { fill: '-1', backgroundColor: `${colour}33` }),
    ...(series.type === 'range' && { fill: '-1', backgroundColor: `${colour}2a` }),
    ...((series.type === 'edge' || series.type === 'range') && { borderWidth: 0, order: 2 }),
  };
}

function limitLine({ label, value }: Limit): object {
  return {
    type: 'line',
    scaleID: 'y',
    value,
    borderColor: token('--text-muted'),
    borderWidth: 1,
    borderDash: [2, 3],
    label: {
      display: true,
      content: label,
      position: 'start',
      padding: { x: 4, y: 1 },
      color: token('--text-muted'),
      backgroundColor: token('--surface'),
      font: { size: 11, weight: 'normal' },
    },
  };
}

function scalesOf({ series, unit, min, max, x, xLabel, hideXLabel }: ChartProps & XAxis): object {
  const color = token('--text-muted');
  const axis = (text: string): ScaleOptions<'linear'> => ({
    title: { display: text !== '', text, color, padding: 0 },
    ticks: { color, maxTicksLimit: 7 },
    grid: { color: token('--grid-line'), tickLength: 4 },
    border: { display: false },
  });
  const rightUnit = series.find((one) => one.rightUnit)?.rightUnit;
  const hasBars = series.some(isBar);
  return {
    x: {
      ...axis(hideXLabel ? '' : xLabel),
      type: isLinear(x) ? 'linear' : 'category',
      stacked: true,
      offset: !isLinear(x),
      afterBuildTicks: keepWholeHours,
      grid: { display: false },
      ticks: { color, maxRotation: 0, autoSkipPadding: 16, maxTicksLimit: 12 },
    },
    y: {
      ...axis(unit),
      stacked: hasBars,
      beginAtZero: hasBars || restsOnZero(series, min),
      suggestedMin: min,
      suggestedMax: max,
      grace: max === undefined ? '4%' : 0,
    },
    ...(rightUnit && {
      right: {
        ...axis(rightUnit),
        position: 'right',
        beginAtZero: true,
        grid: { display: false },
        ticks: { color, autoSkip: false, callback: exactTick },
        afterBuildTicks: shareGrid,
      },
    }),
  };
}

export function configOf(props: ChartProps & XAxis): Config {
  const { series, x } = props;
  const describe = (index: number, value: number | null): string => {
    const { label, rightUnit, digits } = series[index];
    return `${label}: ${formatWithUnit(value, rightUnit ?? props.unit, digits ?? props.digits)}`;
  };
  return {
    type: 'bar',
    data: { labels: isLinear(x) ? [] : [...x], datasets: series.map((one, index) => datasetOf(one, index, x)) },
    options: {
      animation: false,
      parsing: false,
      maintainAspectRatio: false,
      locale: 'en',
      interaction: { mode: isLinear(x) ? 'nearest' : 'index', intersect: false },
      scales: scalesOf(props),
      plugins: {
        annotation: { annotations: (props.limits ?? []).map(limitLine) },
        tooltip: { callbacks: { label: ({ datasetIndex, parsed }) => describe(datasetIndex, parsed.y) } },
      },
    },
  };
}
