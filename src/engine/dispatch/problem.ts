import type { Span } from '../common/time.ts';
import type { Site } from '../site/schema.ts';

export type StepMinutes = 15 | 30 | 60;

/** Consecutive periods and their mean conditions. Plain JSON, so it is stored with the plan made from it. */
export interface Horizon {
  stepMinutes: StepMinutes;
  timesMs: number[];
  /** By profile column, per unit; holds every column of `columnsOf(site)`. */
  series: Record<string, number[]>;
  pricePerKwh: number[];
  /** As offered, before any cap. Left out, it is the grid's `exportPrice` throughout. */
  exportPricePerKwh?: number[];
  /** Only for a site with a device that looks past midnight. */
  ahead?: Ahead;
}

/** The forecast for the whole of a horizon's day and the next, by quarter-hour from `startMs`. */
export interface Ahead {
  startMs: number;
  /** What the buses draw. */
  loadKw: number[];
  pricePerKwh: number[];
  /** The prices are a profile's, and not the tariff's. */
  isPriced?: boolean;
  /** The first day's highest import, if every device gave all that it could. */
  leastPeakKw: number;
  /** By consumer: what the voltages and the branches leave it. It is of the stored site, so no reading moves it. */
  networkRoomKw?: Record<string, number[]>;
}

export interface UnitState {
  on: boolean;
  /** How long the unit has been on or off; long enough if left out. */
  heldHours?: number;
  /** Output just before the horizon; no first ramp limit if left out. */
  kw?: number;
}

/** What a device has counted, under names of its own. `today` is forgotten at midnight, and `carried` is not. */
export type Tally = Partial<Record<'today' | 'carried', Record<string, number>>>;

/** The state just before the horizon. What it leaves out is as the site has it at the start of a day. */
export interface StartState {
  soc?: Record<string, number>;
  units?: Record<string, UnitState>;
  tap?: number;
  tapMovesUsed?: number;
  tallies?: Record<string, Tally>;
  /** The month's highest import so far, in place of the demand charge's `peakSoFarKw`. */
  peakKw?: number;
  /** The same when the day began, so that a day pieced from several schedules is charged for its own rise. */
  midnightPeakKw?: number;
}

/** The state after a step, which leaves out no charge, unit or tap. */
export type SteppedState = StartState & Required<Pick<StartState, 'soc' | 'units' | 'tap' | 'tapMovesUsed'>>;

/** For a horizon that must rejoin another plan. */
export interface EndState {
  /** Met exactly, in place of the site's `socEnd`. */
  soc?: Record<string, number>;
  /** The units in the period after the horizon, which their ramps must be able to reach. */
  units?: Record<string, { on: boolean; kw: number }>;
  /** For each consumer: its P in the periods after the horizon, to the end of the day. */
  laterKw?: Record<string, number[]>;
}

/** Fixes a device in the periods that start in [fromMs, toMs). `out` means no P and no Q. */
export interface Pin extends Span {
  device: string;
  kw?: number;
  kvar?: number;
  on?: boolean;
  out?: boolean;
  /** It stands for an outage of the site, and ends only with that. */
  isOutage?: boolean;
}

export interface TapPin extends Span {
  tap: number;
}

/** What the meters have shown of a feeder's source and loads. Maps are by bus id. */
export interface MeasuredFeeder {
  timeMs: number;
  /** At tap position 0. */
  sourcesPu: Record<number, number>;
  /** The nominal loads that would give the estimated ones, and any part that no such load accounts for. */
  loads: Record<number, [kw: number, kvar: number, fixedKw: number, fixedKvar: number]>;
  /** The doubt about each voltage, and how far the model is known to put it too high (positive) or too low. */
  voltages: Record<number, [doubtPu: number, biasPu: number]>;
  importDoubtKw: number;
  /** An export beyond the limit has been measured, so the plant does not hold that limit by itself. */
  isExportUnheld?: boolean;
}

/** A device that cannot be counted on, with what the plan takes it to do. */
export interface Unavailable extends Pick<Pin, 'kw' | 'kvar' | 'out'> {
  cause: 'tripped' | 'deaf' | 'frozenSoc' | 'unfed' | 'limited';
  /** For a consumer that is `limited`, and follows any order up to this. */
  mostDrawKw?: number;
  /** The order, a small step from what it gives, by which it can show that it is back. The plan does not count on it. */
  trial?: { kw?: number; kvar?: number; on?: boolean };
}

/** How a feeder was found to differ from its site. `siteAsFound` applies it. */
export interface Finding {
  measured?: MeasuredFeeder;
  /** The positions that are not the site's, by `FROM-TO`. */
  switches: Record<string, boolean>;
  unfedBuses: number[];
  /** The radial network that is planned: the branches to turn over, by index. A closed loop is cut where least flows. */
  turnedBranches: number[];
  /** By bus id, fixed: the flow across a cut loop, and what a deaf device goes on giving. */
  injections: Record<number, [kw: number, kvar: number]>;
  devices: Record<string, Unavailable>;
  stuckTap?: { position: number; trial: number };
}

/** Everything that a plan is made from. Plain JSON. */
export interface Problem extends Margins {
  /** With `found` applied, where there is one. */
  site: Site;
  found?: Finding;
  horizon: Horizon;
  start?: StartState;
  end?: EndState;
  pins?: Pin[];
  tapPins?: TapPin[];
  /** What a correction keeps from the plan that it corrects, and what `found` fixes. The operator's pins win over these. */
  held?: { pins: Pin[]; tapPins: TapPin[] };
}

/** By period: how far to stay under the month's peak. Each is given up at a lower price than the one before. */
export interface PeakMargins {
  keptKw: number[];
  /** With the cushion. */
  cushionedKw: number[];
  /** With all that the errors may grow to by then, for which energy is kept in hand. */
  inHandKw: number[];
}

/** What a plan keeps in hand against forecast errors, and what it may give up to hold a network limit. */
export interface Margins {
  /** By period: how far inside each voltage limit to stay where possible. Giving it up is no violation. */
  voltageMarginPu?: {
    low: number[];
    high: number[];
    /** The share of the margin that a bus keeps, by id; all of it if left out. */
    shareByBus?: Record<number, number>;
    /** By bus id and period: margins that are kept in any case. */
    leastByBus?: Record<number, { low?: number[]; high?: number[] }>;
  };
  /** By period, likewise: how far to stay under the import limit, and over the reserve. */
  importMarginKw?: number[];
  /** Likewise under the export limit, where the plant does not hold that by itself. */
  exportMarginKw?: number[];
  /** Likewise under each branch's rating, by `FROM-TO`. */
  branchMarginKva?: Record<string, number[]>;
  /** By period: the share of each margin that is kept on top of it, as far as that is cheap. */
  cushionShare?: number[];
  /** By period: multiples of the solver's prices for a lost margin and for a broken limit. Left out, all are 1. */
  marginWeight?: number[];
  violationWeight?: number[];
  peakMargins?: PeakMargins;
  /** A peak that the month is expected to reach anyway. A rise up to it is charged, but the solver does not avoid it. */
  expectedPeakKw?: number;
  /** Lets a store end short of its final level, at this price for each kWh. It steers the solver and is no cost. */
  shortfallPerKwh?: number;
}
