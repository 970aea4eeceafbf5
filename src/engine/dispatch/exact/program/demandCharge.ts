import type { Opf } from '../opf.ts';
import { GRID, MOST_FLOW, tieLineTerms } from './grid.ts';
import { term, type ColumnSpec, type Program, type Role } from './program.ts';

/** As shares of the demand charge, for each kW given up: of the margin, of an hour's cushion, and of what is kept in hand. */
const MARGIN_SHARE = 0.9;
const CUSHION_SHARE_PER_HOUR = 0.04;
const IN_HAND_SHARE = 0.45;

/** One amount for the whole horizon, as a column in every period: a single one would join all the periods' rows. */
function addThroughout(program: Program, t: number, role: Role, spec: ColumnSpec): number {
  const column = program.add(t, GRID, role, spec);
  if (t) program.rows.push({ terms: [term(1, column), term(-1, program.find(t - 1, GRID, role))], total: 0 });
  return column;
}

/**
 * With G the import and R the amount by which the day raises the month's peak, at `pricePerKw` for each kW:
 *
 *   room + G − R = the peak so far,   room ≥ 0
 */
export function addDemandCharge(program: Program, opf: Opf, t: number): void {
  const { pricePerKw, peakKw } = opf.demandCharge;
  const mostKw = MOST_FLOW * opf.scaleKw;
  if (!pricePerKw || peakKw >= mostKw) return;
  const rise = addThroughout(program, t, 'peakRise', { min: 0, max: mostKw, cost: pricePerKw / opf.periods });
  const room = program.add(t, GRID, 'peakRoom', { min: 0, max: peakKw + 2 * mostKw, minKind: 'peak' });
  program.rows.push({ terms: [term(1, room), term(-1, rise), ...tieLineTerms(program, t)], total: peakKw });
  addMargins(program, opf, t, room);
}

/**
 * With M and H the most that any period gives up of its margin and of what it keeps in hand, and C this one's cushion:
 *
 *   room + M + C ≥ the cushioned margin,   room + M + H ≥ what is kept in hand
 *
 * An error is charged once, in the worst period, and so are M and H. M costs less than R, so R stays the true rise.
 */
function addMargins(program: Program, opf: Opf, t: number, room: number): void {
  if (!opf.problem.peakMargins) return;
  const { keptKw, cushionedKw, inHandKw } = opf.problem.peakMargins;
  const steered = (max: number, share: number): ColumnSpec => {
    const steering = share * opf.demandCharge.pricePerKw;
    return { min: 0, max, cost: steering, steering };
  };
  const mostKw = 2 * Math.max(1, ...keptKw, ...inHandKw);
  const margin = addThroughout(program, t, 'peakMargin', steered(mostKw, MARGIN_SHARE / opf.periods));
  const inHand = addThroughout(program, t, 'peakInHand', steered(mostKw, IN_HAND_SHARE / opf.periods));
  const cushionKw = Math.max(0, cushionedKw[t] - keptKw[t]);
  const cushion = program.add(t, GRID, 'peakCushion', steered(cushionKw, CUSHION_SHARE_PER_HOUR * opf.hours));
  const keep = (role: Role, givenUp: number, kw: number, minKind?: 'peak'): void => {
    const spare = program.add(t, GRID, role, { min: 0, max: program.columns[room].max + 2 * mostKw, minKind });
    program.rows.push({ terms: [term(1, spare), ...[room, margin, givenUp].map((j) => term(-1, j))], total: -kw });
  };
  keep('peakSpare', cushion, keptKw[t] + cushionKw, 'peak');
  keep('peakInHandSpare', inHand, inHandKw[t]);
}
