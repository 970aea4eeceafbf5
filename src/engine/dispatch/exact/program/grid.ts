import { sum } from '../../../common/numbers.ts';
import { totalOver } from '../../envelope.ts';
import { violationPriceAt, type Opf } from '../opf.ts';
import type { Switching } from './choices.ts';
import { CUSHION_PRICE, cushionShareAt, MARGIN_PRICE, marginWeightAt } from './marginPrices.ts';
import { term, type Owner, type Program, type Role, type Term } from './program.ts';

export const GRID: Owner = { index: 0, id: 'grid', node: 0 };
const GRID_ROLES = [
  'kw',
  'importMargin',
  'importCushion',
  'charge',
  'exportMargin',
  'overImport',
  'overExport',
] as const;

/** No feeder within its voltage limits carries this many times all its load and plant, whatever the tie line allows. */
export const MOST_FLOW = 10;

/** An amount by which a limit's margin may be given up, and what that costs. */
interface Tier {
  max: number;
  steering: number;
}

/** The import's margin and its cushion, which together take at most `roomKw`. */
function importTiers(opf: Opf, t: number, roomKw: number): [margin: Tier, cushion: Tier] {
  const marginKw = Math.min(opf.problem.importMarginKw?.[t] ?? 0, roomKw);
  const steering = MARGIN_PRICE * marginWeightAt(opf.problem, t) * opf.scalePrice;
  return [
    { max: marginKw, steering },
    {
      max: Math.min(cushionShareAt(opf.problem, t) * marginKw, roomKw - marginKw),
      steering: CUSHION_PRICE * opf.scalePrice,
    },
  ];
}

/** The columns by which the reserve may eat into its margin and its cushion. With no reserve, the import's do. */
export function reserveMargins(opf: Opf, t: number): (Tier & { role: Role })[] {
  const [margin, cushion] = importTiers(opf, t, opf.problem.site.grid.reserveKw ? Infinity : 0);
  const tiers: ReturnType<typeof reserveMargins> = [{ ...margin, role: 'reserveMargin' }];
  return cushion.max ? [...tiers, { ...cushion, role: 'reserveCushion' }] : tiers;
}

/** With no side given, each direction has its own price. */
export function addTieLine(program: Program, opf: Opf, t: number, isExporting?: boolean): void {
  const { maxImportKw, maxExportKw } = opf.problem.site.grid;
  const price = isExporting ? opf.earnings[t] : opf.prices[t];
  const revenue = isExporting === false ? price : opf.earnings[t];
  const mostKw = MOST_FLOW * opf.scaleKw;
  const [margin, cushion] = importTiers(opf, t, maxImportKw);
  const addTier = (role: Role, { max, steering }: Tier, kw: 1 | -1): void =>
    void program.add(t, GRID, role, { min: 0, max, cost: (kw > 0 ? price : -revenue) + steering, steering, kw });
  program.add(t, GRID, 'kw', {
    min: 0,
    max: Math.min(maxImportKw - margin.max - cushion.max, mostKw),
    cost: price,
    kw: 1,
    maxKind: 'import',
  });
  addTier('importMargin', margin, 1);
  if (cushion.max) addTier('importCushion', cushion, 1);
  const keptKw = Math.min(opf.problem.exportMarginKw?.[t] ?? 0, maxExportKw);
  const maxKw = Math.min(maxExportKw - keptKw, mostKw);
  program.add(t, GRID, 'charge', { min: 0, max: maxKw, cost: -revenue, kw: -1, maxKind: 'export' });
  if (keptKw) addTier('exportMargin', { max: keptKw, steering: margin.steering }, -1);
  program.add(t, GRID, 'overImport', { min: 0, max: Infinity, cost: violationPriceAt(opf, t) + price, kw: 1 });
  program.add(t, GRID, 'overExport', { min: 0, max: Infinity, cost: violationPriceAt(opf, t) - revenue, kw: -1 });
}

/** The most that the grid, the units and shedding may supply together while the reserve and its margin hold. */
export function supplyLimitKw(opf: Opf, { on }: Switching, t: number): number {
  const { maxImportKw, reserveKw } = opf.problem.site.grid;
  const keptKw = sum(reserveMargins(opf, t).map(({ max }) => max));
  return totalOver(opf.envelope, maxImportKw - reserveKw - keptKw, ({ availableKw }, i) =>
    availableKw && on[i]?.[t] !== false ? availableKw[t] : 0,
  );
}

/** The import, less the export. */
export const tieLineTerms = (program: Program, t: number): Term[] =>
  GRID_ROLES.map((role) => program.find(t, GRID, role))
    .filter((column) => column >= 0)
    .map((column) => term(program.columns[column].kw, column));

/** What the grid and the devices that count as reserve supply. */
export function supplyTerms(program: Program, { owners, envelope }: Opf, t: number): Term[] {
  const suppliers = owners.filter((_, i) => envelope.devices[i].availableKw);
  const columns = suppliers.map((owner) => program.find(t, owner, 'kw'));
  return [...tieLineTerms(program, t), ...columns.map((column) => term(program.columns[column].kw, column))];
}

/** supply + spare − shortfall − margin given up = the supply limit */
export function addReserve(program: Program, opf: Opf, switching: Switching, t: number): void {
  const total = supplyLimitKw(opf, switching, t);
  const spare = program.add(t, GRID, 'up', {
    min: 0,
    max: Math.abs(total) + MOST_FLOW * opf.scaleKw,
    minKind: 'reserve',
  });
  const shortfall = program.add(t, GRID, 'down', { min: 0, max: Infinity, cost: violationPriceAt(opf, t) });
  const margins = reserveMargins(opf, t).map(({ role, max, steering }) =>
    term(-1, program.add(t, GRID, role, { min: 0, max, cost: steering, steering })),
  );
  program.rows.push({
    terms: [term(1, spare), term(-1, shortfall), ...margins, ...supplyTerms(program, opf, t)],
    total,
  });
}
