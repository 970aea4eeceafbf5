import type { Breach, PeriodSetPoints, Support } from '../schedule.ts';
import type { Feeder } from '../../network/feeder.ts';
import { checkNetwork, weightKwOf, type Excess } from '../verify/networkRules.ts';

const MAX_BUSES = 4;
const MAX_STEPS = 60;
/** A bus already in use serves another if it moves that one's voltage at least this share as well as its own. */
const NEAR_ENOUGH = 0.6;
const OVERSHOOT_PU = 2e-5;

/** A schedule as it stands, to try additions on. */
export interface RemedyTrial {
  feeder: Feeder;
  headroomKw: number[];
  setPoints: PeriodSetPoints[];
}

export const excessesAt = ({ feeder, headroomKw }: RemedyTrial, t: number): Excess[] =>
  checkNetwork(feeder, headroomKw[t]).excesses;

/**
 * Injections at a few buses that bring every voltage back on one side, in each of the periods, and make no other
 * limit worse. Each is proved by power flow. Reactive power is tried first, since it is the cheaper to come by.
 * `isAlone` looks at these voltages only, for a schedule that already stands on the limits around them.
 */
export function voltageSupportOf(
  trial: RemedyTrial,
  periods: number[],
  side: Breach['side'],
  isAlone = false,
): Support[] | undefined {
  for (const unit of ['kvar', 'kW'] as const) {
    const largest = new Map<number, number>();
    if (!periods.every((t) => cures(trial, t, side, unit, largest, isAlone))) continue;
    return [...largest].map(([node, amount]) => ({
      bus: trial.feeder.tree.buses[node].id,
      unit,
      amount: (side === 'min' ? 1 : -1) * Math.ceil(amount),
    }));
  }
  return undefined;
}

function cures(
  trial: RemedyTrial,
  t: number,
  side: Breach['side'],
  unit: Support['unit'],
  largest: Map<number, number>,
  isAlone: boolean,
): boolean {
  const { feeder, setPoints } = trial;
  const isTarget = (excess: Excess): boolean => excess.kind === 'voltage' && excess.side === side;
  const keyOf = ({ kind, where, side }: Excess): string => `${kind} ${where} ${side}`;
  feeder.run(t, setPoints[t]);
  let excesses = excessesAt(trial, t);
  const before = new Map(excesses.map((excess) => [keyOf(excess), weightKwOf(excess)]));
  const added = new Map<number, number>();

  for (let step = 0; excesses.some(isTarget); step++) {
    const worst = excesses.filter(isTarget).reduce((a, b) => (b.amount > a.amount ? b : a));
    const lever = leverFor(feeder, feeder.nodeOf(Number(worst.where)), unit, [...largest.keys()]);
    if (!lever || step === MAX_STEPS) return false;
    // Half steps leave room for what the other buses' support will add.
    const amount = ((worst.amount > 0.002 ? 0.5 : 0.9) * worst.amount + OVERSHOOT_PU) / lever.puPerUnit;
    const signed = side === 'min' ? amount : -amount;
    feeder.inject(lever.node, unit === 'kW' ? signed : 0, unit === 'kvar' ? signed : 0);
    const total = (added.get(lever.node) ?? 0) + amount;
    added.set(lever.node, total);
    largest.set(lever.node, Math.max(largest.get(lever.node) ?? 0, total));
    if (!feeder.solve(setPoints[t].tap)) return false;
    excesses = excessesAt(trial, t);
  }
  return isAlone || excesses.every((excess) => weightKwOf(excess) <= (before.get(keyOf(excess)) ?? 0) + 1e-6);
}

/** Where to inject so as to move a node's voltage: two nodes share the impedance of their common path. */
function leverFor(
  { tree, flow }: Feeder,
  target: number,
  unit: Support['unit'],
  inUse: number[],
): { node: number; puPerUnit: number } | undefined {
  const impedance = unit === 'kvar' ? tree.x : tree.r;
  const sharedWith = (node: number): number => {
    let [a, b] = [node, target];
    while (a !== b) [a, b] = a > b ? [tree.parent[a], b] : [a, tree.parent[b]];
    let shared = 0;
    for (; a > 0; a = tree.parent[a]) shared += impedance[a];
    return (shared * tree.scale[target]) / Math.sqrt(flow.v[target]);
  };
  const own = { node: target, puPerUnit: sharedWith(target) };
  const [nearest] = inUse
    .map((node) => ({ node, puPerUnit: sharedWith(node) }))
    .sort((a, b) => b.puPerUnit - a.puPerUnit);
  const lever =
    nearest && (nearest.puPerUnit >= NEAR_ENOUGH * own.puPerUnit || inUse.length === MAX_BUSES) ? nearest : own;
  return lever.puPerUnit > 0 ? lever : undefined;
}
