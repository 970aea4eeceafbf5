import type { Text } from '../common/text.ts';
import type { Span } from '../common/time.ts';
import type { BankRules } from '../dispatch/bankPath.ts';
import type { Milp } from '../dispatch/exact/mixed/milp.ts';
import type { Owner, Program, Role } from '../dispatch/exact/program/program.ts';
import type { PlanFacts } from '../dispatch/explain/facts.ts';
import type { Horizon, Problem, StartState, Tally, UnitState } from '../dispatch/problem.ts';
import type { DevicePoint, Order, Period, PeriodSetPoints, SetPoint } from '../dispatch/schedule.ts';
import type { Quantity } from '../measurements/quantities.ts';
import type { FieldFault, Path } from '../site/fault.ts';
import type { DeviceForm, DeviceType } from '../site/form.ts';
import type { FieldQuery, SiteScale } from '../site/queries/query.ts';
import type { Bus, Site } from '../site/schema.ts';
import type { Capability } from './capability.ts';
import type { Trajectory } from './trajectory.ts';

/** All that the product knows of one kind of device, apart from its schema and its audit. */
export interface DeviceKind<Spec> {
  form: DeviceForm;
  model: (spec: Spec) => Device;
  /** Takes the whole list, since devices may share a limit. Throws an InputError for a pin that one cannot follow. */
  dispatch: (specs: Spec[], problem: Problem) => DeviceDispatch[];
}

export interface SiteColumn {
  name: string;
  kind: 'load' | 'pv' | 'wind' | 'dispatchable';
  /** The nominal load or rating that the column scales. */
  nominalKw: number;
}

/** A device's latest good reading in a step, and how long before the step's end it was taken. */
export type Meter = (quantity: Quantity) => { value: number; ageHours: number } | undefined;

/** A device's entries in the maps of a `StartState` or an `EndState`. */
export type DeviceState<Unit = UnitState> = { soc?: number; units?: Unit; tallies?: Tally };

/** One step of the plant: the state that it starts in, and the period whose conditions it meets. */
export interface PlantMoment {
  state: StartState;
  horizon: Horizon;
  period: number;
  hours: number;
}

/** A unit whose output the weather limits, and which a correction or the export limit may curtail. */
export interface Renewable {
  id: string;
  bus: number;
  minKw: number;
  maxKw: number;
  /** After any subsidy. */
  costPerKwh: number;
  availableKw: (horizon: Horizon, period: number) => number;
  /** The nearest to `kvar` that it can give at an output of `kw`. */
  kvarAt: (kw: number, kvar: number) => number;
}

/** A device that holds energy. */
export interface Store extends Record<'energyKwh' | 'socMin' | 'socMax' | 'socStart' | 'chargeEfficiency', number> {
  id: string;
  /** The level at which it is to end the day, whether or not the site names one. */
  socEnd: number;
}

/** The Q that devices can give with no P. */
export type KvarSupport = { bus: number; kvar: number }[];

/** A load that is due so much energy by certain times, on top of its bus's load. Its P is never positive. */
export interface Consumer {
  id: string;
  whyPinMissed: Text;
  /** Its tally after it has held a P from the local `time` on. */
  tallyAfter: (before: Tally, kw: number, time: string, hours: number) => Tally;
  /** Its P in a step from the local `time` on, if it takes what it is due as soon as it can. */
  eagerKw: (state: StartState, time: string, hours: number) => number;
  /** By period: its P if it takes what it is due at a steady rate. */
  steadyKw: (problem: Problem) => number[];
  /** By period: the trial order that replaces its set point, if it cannot be counted on. None asks for more than is due. */
  trialsKw: (problem: Problem, periods: PeriodSetPoints[]) => (number | undefined)[];
  /** At each time: what it can draw within the voltage limits and branch ratings, while the buses draw `loadKw`. */
  networkRoomKw: (site: Site, support: KvarSupport, timesMs: number[], loadKw: number[]) => number[];
  /** Advice for a limit that too much load breaks in these periods, where its energy's division at midnight adds to that. */
  divisionAdvice: (problem: Problem, periods: PeriodSetPoints[], broken: number[]) => Text[];
  /** The largest share by which set points miss what it is due, and what the energy left for tomorrow will cost. */
  judge: (problem: Problem, periods: PeriodSetPoints[]) => { missedShare: number; deferredCost: number };
  /** What it can no longer get in time after these set points, and why. */
  shortfalls: (problem: Problem, periods: PeriodSetPoints[]) => EnergyShortfall[];
}

/** Of `wholeKwh`, which is due in the span `due`. The horizon's periods in that are `dueIn`. */
export type EnergyShortfall = {
  shortKwh: number;
  /** The part of it that was certain before the horizon, and so was declared then. */
  earlierKwh: number;
  wholeKwh: number;
  due: Span;
  dueIn: number[];
  noteText: Text;
};

/** One device of a site: what it is, and how it behaves on the feeder. A member is left out where it does not apply. */
export interface Device {
  id: string;
  bus: number;
  type: DeviceType;
  /** Whether its P, its Q and its on/off state can be set. */
  hasKw: boolean;
  hasKvar: boolean;
  isSwitched?: boolean;
  /** Its columns in an exported schedule. */
  exported: ('kw' | 'kvar' | 'on' | 'soc')[];
  /** The size of a capacitor bank's steps. */
  stepKvar?: number;
  /** The Q nearest to zero that it can hold. */
  neutralKvar?: number;
  /** The most that it can generate. */
  ratedKw?: number;
  /** The least and the most that its nameplate lets it give, with zero included. */
  reach: Record<'kw' | 'kvar', [min: number, max: number]>;
  /** The profile column that it follows. */
  column?: SiteColumn;

  /** The roles that it can take in a correction and on the screens. `withRole` lists the devices in one. */
  renewable?: Renewable;
  store?: Store;
  sheddable?: { id: string; maxKw: number };
  consumer?: Consumer;
  /** Its plan depends on the next day, so the horizon comes with `ahead`. */
  looksAhead?: boolean;

  /** What the schema cannot see: fields that contradict each other. `at` is the device's place in the site. */
  faults?: (at: Path) => Iterable<FieldFault>;
  /** Its fields that are legal, but probably slips of unit or scale. */
  queries?: (at: Path, scale: SiteScale) => FieldQuery[];
  /** The readings that its state comes from, and the range of a believable value. Its output can always be measured. */
  channels?: () => { quantity: Quantity; min: number; max: number }[];
  /** What a reader of a schedule must be told about it. */
  notes?: (problem: Problem, periods: Period[]) => Text[];
  /** What it really does when given an order. */
  follow: (order: Order, moment: PlantMoment, bus: Bus) => SetPoint;
  /** What it does with no order. Left out, it idles. */
  defaultOrder?: (state: StartState) => Order;
  /** Its state after holding a set point. A reading replaces what the set point implies. */
  stateAfter?: (before: StartState, point: DevicePoint, hours: number, meter?: Meter) => DeviceState;
  /** The state in which to rejoin a plan `hoursLeft` before the end of the period `last`, with `next` to come. */
  rejoin?: (
    last: DevicePoint | undefined,
    hoursLeft: number,
    next?: SetPoint,
  ) => DeviceState<{ on: boolean; kw: number }>;
}

/** The integer choices for one device that a continuous solve takes as given. Arrays are by period. */
export interface DeviceChoice {
  on: boolean[];
  /** A bank's setting. Left out, it moves freely between its steps. */
  kvar?: number[];
  /** A trial solve that only gathers cuts. Its states may break the up and down times, so a switched unit has no ramps. */
  isProbe?: boolean;
  /** By period: the side of a non-convex rule that `impose` has fixed. */
  imposed: Map<number, boolean>;
  /** The range of P to which `holdBack` has narrowed a store. */
  heldKw?: { minKw: number[]; maxKw: number[] };
}

/** Q is fixed in the periods that have a `pinnedKvar`. */
export interface CapabilityDisc extends Capability {
  pinnedKvar: (number | undefined)[];
}

/** One device in one problem, as the solvers see it. Arrays are by period, with the pins and the start state applied. */
export interface DeviceDispatch {
  /** The range of P while it is on. */
  minKw: number[];
  maxKw: number[];
  /** For a unit: its state where that is settled, and undefined where a solver may choose. */
  forcedOn?: (boolean | undefined)[];
  /** What it adds to the reserve at no output. */
  availableKw?: number[];
  /** Its Q lies in a disc with its P, or in a range whose nameplate width is `spanKvar`, or follows its P. */
  disc?: CapabilityDisc;
  range?: { minKvar: number[]; maxKvar: number[]; spanKvar: number };
  kvarPerKw?: number;
  /** For a capacitor bank whose switches are limited or have a cost. */
  bank?: BankRules;
  /** Per kWh given. */
  costPerKwh: number;
  /** What it loses inside itself at an output. */
  wasteKwAt?: (kw: number) => number;
  /** What the rule on ties holds against an output, in kW of renewable energy left unused. */
  tieKwAt?: (kw: number) => number;
  /** Its size and its price, against which the exact solver sets its tolerances. */
  scale: { kva: number; perKwh: number };

  /** Adds one period's columns and rows. The bound's ranges and the master problem are derived from these. */
  formulate: (program: Program, owner: Owner, t: number, choice: DeviceChoice) => void;
  /**
   * Enters in `choice.imposed` each period in which a solution breaks a rule that `formulate` relaxed. `isOverloaded`
   * says whether a limit is broken in a period, and drawing power at the device's bus makes that worse.
   */
  impose?: (
    valueAt: (t: number, role: Role) => number,
    choice: DeviceChoice,
    isOverloaded: (t: number) => boolean,
  ) => void;
  /**
   * For a store, on a day that cannot hold: narrows `choice.heldKw` wherever it would add to an excess, unless it then
   * could not keep its own limits. `reliefKw` is how much more it must give in a period to mend that period, or how much
   * less if negative. True if it held back power that the solution used.
   */
  holdBack?: (
    valueAt: (t: number, role: Role) => number,
    choice: DeviceChoice,
    reliefKw: (t: number) => number,
  ) => boolean;
  /** For a unit: its state just before the horizon. */
  wasOn?: boolean;
  /** For a unit: adds its on/off rules to the master problem, given its P columns, and returns its state's columns. */
  commit?: (milp: Milp, kwColumns: number[]) => number[];
  switchingCost?: (on: boolean[]) => number;
  /** For the bat search, which only proposes outputs. Left out where there is no P to choose. */
  trajectory?: () => Trajectory;
  /** Makes a function that rounds the periods in turn, and keeps them within the device's rules. */
  rounder: () => (raw: SetPoint, t: number) => SetPoint;
  /** Why it has its P in a period, or with no P why it idles. The reason for its Q is added for every kind alike. */
  explain: (facts: PlanFacts, t: number) => Text;
  /** Why it has its Q, where a rule of its own decides that. */
  whyKvar?: (facts: PlanFacts, t: number) => Text | undefined;
}
