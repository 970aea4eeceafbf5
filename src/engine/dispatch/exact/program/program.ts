import { roomOnDisc } from '../../../common/numbers.ts';
import { isWedgeTighter, kvarRangeAt, type Capability } from '../../../devices/capability.ts';
import type { LimitKind } from '../../schedule.ts';

/** A range narrower than this, in kW or kWh, is a fixed value. */
const LEAST_RANGE = 1e-7;
/** A wedge that allows less than this leaves Q at zero. */
const LEAST_WEDGE_KVAR = 1e-4;

/** With its owner, a role names the same column in every period and every solve of a site. */
const ROLES = [
  'kw',
  'charge',
  'kvar',
  'energy',
  'up',
  'down',
  'overImport',
  'overExport',
  'importMargin',
  'importCushion',
  'exportMargin',
  'reserveMargin',
  'reserveCushion',
  'peakRise',
  'peakRoom',
  'peakMargin',
  'peakCushion',
  'peakSpare',
  'peakInHand',
  'peakInHandSpare',
  'extraCurrent',
] as const;
export type Role = (typeof ROLES)[number];

/** A device, or the grid. */
export interface Owner {
  index: number;
  id: string;
  node: number;
}

export interface ColumnSpec {
  min: number;
  /** Infinite for the amount by which a limit is broken. */
  max: number;
  cost?: number;
  /** The part of the cost that only steers the solver and is no part of the objective. */
  steering?: number;
  /** What one unit of the column injects. */
  kw?: number;
  kvar?: number;
  /** What one unit of the column loses inside its device. */
  wasteKw?: number;
  /** How strongly the rule on ties wants the column low, or high if negative. At most 1 in size. */
  tie?: number;
  /** A capacitor: the injection grows with the squared voltage. */
  isShunt?: boolean;
  minKind?: LimitKind;
  maxKind?: LimitKind;
}

export interface Column extends Required<Omit<ColumnSpec, 'minKind' | 'maxKind'>> {
  period: number;
  owner: Owner;
  role: Role;
  minKind: LimitKind | undefined;
  maxKind: LimitKind | undefined;
}

export type Term = [column: number, coefficient: number];

export const term = (coefficient: number, column: number): Term => [column, coefficient];

/** The terms sum to `total`. The first is a column that no earlier row uses. */
export interface Row {
  terms: Term[];
  total: number;
}

/**
 * (Σ kw)² + (kvar − centre)² ≤ radius². Of two `kw` columns, at most one is above zero in a real schedule. A disc with
 * a wedge has one.
 */
export interface Disc extends Capability {
  kw: number[];
  kvar: number;
}

export const isFixed = ({ min, max }: Column): boolean => min === max;

/**
 * The optimal power flow without its network, in order of period. Over the columns x:
 *
 *   minimise Σ cost · x   subject to min ≤ x ≤ max,
 *   Σ terms = total for each row,   and for each disc (Σ kw)² + (kvar − centre)² ≤ radius²,
 *   with |kvar| ≤ mostKvarPerKw · kw if it has a wedge
 *
 * Each column injects `kw · x` and `kvar · x` at its owner's node, which is all that joins it to the network.
 */
export class Program {
  readonly columns: Column[] = [];
  readonly rows: Row[] = [];
  readonly discs: Disc[] = [];
  readonly slots: number;
  /** The cone relaxation: branches may carry extra current, so its solution only serves the bound. */
  isRelaxation = false;
  readonly #bySlot: Int32Array;

  constructor(periods: number, owners: number) {
    this.slots = owners * ROLES.length;
    this.#bySlot = new Int32Array(periods * this.slots).fill(-1);
  }

  add(period: number, owner: Owner, role: Role, spec: ColumnSpec): number {
    const { min, cost = 0, steering = 0, kw = 0, kvar = 0, wasteKw = 0, tie = 0, isShunt = false } = spec;
    const { minKind, maxKind } = spec;
    const max = spec.max - min < LEAST_RANGE ? min : spec.max;
    const column: Column = {
      period,
      owner,
      role,
      min,
      max,
      cost,
      steering,
      kw,
      kvar,
      wasteKw,
      tie,
      isShunt,
      minKind,
      maxKind,
    };
    return (this.#bySlot[this.slotOf(column)] = this.columns.push(column) - 1);
  }

  /** A column's index, or −1. */
  find(period: number, owner: Owner, role: Role): number {
    return this.#bySlot[this.slotOf({ period, owner, role })] ?? -1;
  }

  /** The indices of an owner's columns in a period. */
  columnsOf(period: number, owner: Owner): number[] {
    return ROLES.map((role) => this.find(period, owner, role)).filter((index) => index >= 0);
  }

  slotOf({ period, owner, role }: Pick<Column, 'period' | 'owner' | 'role'>): number {
    return period * this.slots + owner.index * ROLES.length + ROLES.indexOf(role);
  }

  /** Σ terms ≤ limit, unless the columns' own bounds already see to it. */
  addAtMost(period: number, owner: Owner, role: Role, terms: Term[], limit: number, kind: LimitKind): void {
    let least = 0;
    let most = 0;
    for (const [index, coefficient] of terms) {
      const { min, max } = this.columns[index];
      least += coefficient * (coefficient > 0 ? min : max);
      most += coefficient * (coefficient > 0 ? max : min);
    }
    if (most <= limit + LEAST_RANGE || most - least < LEAST_RANGE) return;
    // The slack may go a little below zero, so that an interior is left where the limit allows a single point.
    const room = Math.max(limit - least, 0);
    const slack = this.add(period, owner, role, { min: -1e-5, max: 2 * room + 1, minKind: kind });
    this.rows.push({ terms: [[slack, 1], ...terms], total: Math.max(limit, least) });
  }

  /** The reactive power of a device whose active power is in the columns `kw`. */
  addKvar(kw: number[], capability: Capability, pinnedKvar: number | undefined): void {
    const { centreKvar, radiusKva, mostKvarPerKw } = capability;
    const { period, owner, max: mostKw } = this.columns[kw[0]];
    const add = (min: number, max: number, minKind?: LimitKind, maxKind?: LimitKind): number =>
      this.add(period, owner, 'kvar', { min, max, kvar: 1, minKind, maxKind });
    const edgeKvar = mostKvarPerKw === undefined ? Infinity : mostKvarPerKw * mostKw;
    if (pinnedKvar !== undefined || edgeKvar < LEAST_WEDGE_KVAR) return void add(pinnedKvar ?? 0, pinnedKvar ?? 0);
    const leastKw = kw.reduce((total, index) => total + this.columns[index].min, 0);
    const roomKvar = roomOnDisc(radiusKva, leastKw);
    const kindAt = (side: number): LimitKind =>
      isWedgeTighter(capability, leastKw, side) ? 'powerFactor' : 'apparentPower';
    if (roomKvar <= LEAST_RANGE || kw.every((index) => isFixed(this.columns[index])))
      return void add(...kvarRangeAt(capability, leastKw), kindAt(-1), kindAt(1));
    // The bounds lie well outside the disc or the wedge: where they touched it, they would take part of its multiplier.
    const [middleKvar, reachKvar] =
      mostKvarPerKw === undefined ? [centreKvar, roomKvar] : [0, Math.min(edgeKvar, Math.abs(centreKvar) + roomKvar)];
    const kvar = add(middleKvar - 1.5 * reachKvar, middleKvar + 1.5 * reachKvar);
    this.discs.push({ kw, kvar, centreKvar, radiusKva, mostKvarPerKw });
  }
}
