import type { Opf } from '../opf.ts';
import { GRID, MOST_FLOW, tieLineTerms } from './grid.ts';
import { cushionShareAt } from './marginPrices.ts';
import { term, type Program, type Role } from './program.ts';

/** As shares of the demand charge: the price of a kW of lost margin in the worst period, and of lost cushion in any hour. */
const MARGIN_SHARE = 0.5;
const CUSHION_SHARE_PER_HOUR = 0.02;

/** One amount for the whole horizon, as a column in every period: a single one would join all the periods' rows. */
function addThroughout(program: Program, t: number, role: Role, spec: Parameters<Program['add']>[3]): number {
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
  addMargin(program, opf, t, room);
}

/**
 * With M the most of the margin that any period gives up, and C the cushion that this one does:
 *
 *   spare − room − M − C = −(margin + cushion),   spare ≥ 0
 *
 * An error is charged once, in the worst period, and so is M. It costs less than R, so R stays the true rise.
 */
function addMargin(program: Program, opf: Opf, t: number, room: number): void {
  const { peakMarginKw } = opf.problem;
  if (!peakMarginKw?.some(Boolean)) return;
  const { pricePerKw } = opf.demandCharge;
  const steered = (max: number, steering: number) => ({ min: 0, max, cost: steering, steering });
  const cushionKw = cushionShareAt(opf.problem, t) * peakMarginKw[t];
  const mostKw = 2 * Math.max(...peakMarginKw);
  const margin = addThroughout(program, t, 'peakMargin', steered(mostKw, (MARGIN_SHARE * pricePerKw) / opf.periods));
  const cushion = program.add(
    t,
    GRID,
    'peakCushion',
    steered(cushionKw, CUSHION_SHARE_PER_HOUR * opf.hours * pricePerKw),
  );
  const spare = program.add(t, GRID, 'peakSpare', { min: 0, max: program.columns[room].max + mostKw, minKind: 'peak' });
  program.rows.push({
    terms: [term(1, spare), term(-1, room), term(-1, margin), term(-1, cushion)],
    total: -peakMarginKw[t] - cushionKw,
  });
}
