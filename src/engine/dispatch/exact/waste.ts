import { Feeder } from '../../network/feeder.ts';
import { setPointOf, type PeriodSetPoints } from '../schedule.ts';
import type { Opf, WasteCharges } from './opf.ts';
import type { Solution } from './solution.ts';

/** Where another switching might avoid the burning, its charges are multiplied by this, to outweigh a unit's stop. */
const DETERRENT = 10;

/** The charges under which a solution was found, in the periods where energy is worth less than nothing. */
export function chargesOf({ charges, point }: Solution, maySwitch = false): WasteCharges | undefined {
  const { isWasteful, isBurning } = charges;
  if (!isWasteful.includes(true)) return undefined;
  const { size } = point.opf.tree;
  const factors = isWasteful.map((is, t) => (is ? (maySwitch && isBurning[t] ? DETERRENT : 1) : 0));
  const kept = (values: Float64Array): Float64Array =>
    values.map((value, spot) => value * factors[Math.floor(spot / size)]);
  const [current, conversion] = [kept(charges.current), kept(charges.conversion)];
  return current.some(Boolean) || conversion.some(Boolean) ? { ...charges, current, conversion } : undefined;
}

/** What its `Opf`'s charges come to at a solution. */
export function wastePenaltyOf({ point: { opf, kw, kvar, state }, program, value }: Solution): number {
  if (!opf.waste) return 0;
  const { current, conversion } = opf.waste;
  let penalty = 0;
  current.forEach((charge, spot) => (penalty += (charge * (kw[spot] ** 2 + kvar[spot] ** 2)) / state[3 * spot + 2]));
  program.columns.forEach(
    ({ period, owner, wasteKw }, j) =>
      (penalty += conversion[period * opf.tree.size + owner.node] * wasteKw * value[j]),
  );
  return penalty;
}

/** What the charges come to at any solver's set points, by a power flow of its own. */
export function wastePenaltyAt(
  { problem, envelope, owners, tree }: Opf,
  { isWasteful, current, conversion }: WasteCharges,
  setPoints: PeriodSetPoints[],
): number {
  const feeder = new Feeder(problem);
  let penalty = 0;
  setPoints.forEach((period, t) => {
    if (!isWasteful[t] || !feeder.run(t, period)) return;
    const base = t * tree.size;
    feeder.flow.squaredCurrent.forEach((squared, node) => (penalty += current[base + node] * squared));
    envelope.devices.forEach(({ id, wasteKwAt }, d) => {
      if (wasteKwAt) penalty += conversion[base + owners[d].node] * wasteKwAt(setPointOf(period, id).kw);
    });
  });
  return penalty;
}
