import { formatKvar, formatKw, formatNumber, formatPercent, formatPu, formatWithUnit } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/diagram.ts';
import { t as plan } from '../../locales/plan.ts';
import { formatUncertainty, SHOWN_SIGMAS } from '../live/estimate.ts';
import type { Node } from './layout.ts';
import { isAmiss, marksAt, stateWord, type Marks, type Selection } from './marks.ts';
import type { Snapshot } from './snapshot.ts';
import { signOf } from './voltageScale.ts';

export const busName = ({ bus }: Node): string => plan('busNumber', { id: String(bus.id) });

export const basisWord = ({ basis }: Snapshot): string => (basis === 'none' ? '' : t(`${basis}Word`));

/** A voltage with its sign. One that is outside never rounds to the limit itself. */
export function voltageCell(snapshot: Snapshot, node: Node, digits = 3): string {
  const state = snapshot.bus(node);
  const { voltagePu, isUnfed, outside, readPu } = state;
  if (isUnfed) return common('noSupply');
  const limitsPu = snapshot.site.voltageLimitsPu;
  const pu = readPu ?? voltagePu;
  const value = formatNumber(pu, outside && limitsPu.includes(Number(pu.toFixed(digits))) ? digits + 1 : digits);
  const sign = node.feed || outside ? signOf(limitsPu, state) : '';
  return `${sign} ${readPu === undefined ? value : t('asMeasured', { value })}`.trim();
}

export const flagOf = (snapshot: Snapshot, node: Node): string =>
  snapshot.period || snapshot.bus(node).isUnfed ? `${busName(node)} · ${voltageCell(snapshot, node)}` : busName(node);

export const outText = (name: string, cause?: Marks['out'][number]['cause']): string =>
  t(cause === 'deaf' ? 'isDeaf' : cause === 'tripped' ? 'isTripped' : 'isOut', { name });

/** One line for the pointer and for screen readers. */
export function describePlace(snapshot: Snapshot, marks: Marks, node: Node, selection: Selection): string {
  const { meters, out } = marksAt(marks, selection);
  const { voltagePu, sigmaPu, isUnfed } = snapshot.bus(node);
  const { deviceId, branch } = selection;
  const voltage = voltagePu && [formatPu(voltagePu), sigmaPu === undefined ? [] : formatUncertainty(sigmaPu)].flat();
  const ofBus = [busName(node), node.bus.name, isUnfed && common('noSupply'), voltage && voltage.join(' ')];
  return [
    deviceId && (out[0]?.hasBegun ? outText(deviceId, out[0].cause) : deviceId),
    ...(branch ? [plan('branchNumber', { id: branch })] : ofBus),
    ...new Set(meters.filter(isAmiss).map(stateWord)),
  ]
    .filter(Boolean)
    .join(' · ');
}

/** `±12 kW`, and never `±0`. */
export const formatSpread = (sigma: number, unit: string): string =>
  `±${formatWithUnit(Math.max(1, SHOWN_SIGMAS * sigma), unit)}`;

/** Of the branch that feeds a bus. */
export function flowFacts(snapshot: Snapshot, node: Node): [label: string, value: string][] {
  const flow = snapshot.flow(node);
  if (!flow) return [];
  const { kw, kvar, lossKw, loading, sigmaKva } = flow;
  const rating = formatWithUnit(node.feed?.branch.maxKva, 'kVA');
  const spread = sigmaKva === undefined ? '' : ` ${formatSpread(sigmaKva, 'kVA')}`;
  return [
    [t('inflow'), `${formatKw(kw)}, ${formatKvar(kvar)}${spread}`],
    [common('loadingShare'), loading === undefined ? '' : t('ofRating', { share: formatPercent(loading), rating })],
    [t('branchLoss'), formatWithUnit(lossKw, 'kW', 2)],
  ];
}
