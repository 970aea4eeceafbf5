import type { Opf } from '../opf.ts';
import { GRID, MOST_FLOW, tieLineTerms } from './grid.ts';
import { term, type Program } from './program.ts';

/**
 * With G the import and R the amount by which the day raises the month's peak, at `pricePerKw` for each kW:
 *
 *   room + G − R = the peak so far,   room ≥ 0,   R = R of the period before
 *
 * R has a column in every period, since a single one would join all the periods' rows to each other.
 */
export function addDemandCharge(program: Program, opf: Opf, t: number): void {
  const { pricePerKw, peakKw } = opf.demandCharge;
  const mostKw = MOST_FLOW * opf.scaleKw;
  if (!pricePerKw || peakKw >= mostKw) return;
  const rise = program.add(t, GRID, 'peakRise', { min: 0, max: mostKw, cost: pricePerKw / opf.periods });
  if (t) program.rows.push({ terms: [term(1, rise), term(-1, program.find(t - 1, GRID, 'peakRise'))], total: 0 });
  const room = program.add(t, GRID, 'peakRoom', { min: 0, max: peakKw + 2 * mostKw, minKind: 'peak' });
  program.rows.push({ terms: [term(1, room), term(-1, rise), ...tieLineTerms(program, t)], total: peakKw });
}
