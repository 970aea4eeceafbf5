import type { Text } from '../common/text.ts';
import type { Finding, Pin, Problem, StartState, TapPin } from '../dispatch/problem.ts';
import type { Period, Schedule } from '../dispatch/schedule.ts';
import type { Outlook } from '../forecast/outlook.ts';
import type { Profiles } from '../series/profiles.ts';
import type { Site } from '../site/schema.ts';
import type { CorrectingScheme } from './scheme.ts';

/** What the latest readings say. Plain JSON. */
export interface Present {
  /** The profile columns that they tell, per unit, each with the instant that it is of. */
  levels: Record<string, { level: number; timeMs: number }>;
  isLimitBroken: boolean;
  /** The size of the worst breach that no suspect meter shows, as violations are weighed. */
  breachKw?: number;
  found?: Finding;
  /** The switches or the devices that can be counted on are not those of the active plan. */
  hasChanged: boolean;
  /** The suspect voltage meters that read outside a limit. */
  doubted: { bus: number; side: 'low' | 'high' }[];
}

/** All that one decision depends on. It survives structured cloning, and nothing is kept between decisions. */
export interface Situation {
  site: Site;
  scheme: CorrectingScheme;
  gamma: number;
  /** The start of any quarter-hour. */
  timeMs: number;
  /** The day-ahead forecast: the rest of the day, and as much as there is from `historyStartMs`. */
  dayAhead: Profiles;
  /** Measurements from `historyStartMs`, NaN where there is none. Nothing after `timeMs` is read from them. */
  actuals: Profiles;
  /** The active plan to the end of the day, in time order. Each period holds until the next one starts. */
  periods: Period[];
  /** As measured at `timeMs`. */
  state: StartState;
  /** A peak that the month is expected to reach anyway. */
  expectedPeakKw?: number;
  /** As of the moment of the decision, which may lie within the quarter-hour from `timeMs`. */
  present?: Present;
  pins?: Pin[];
  tapPins?: TapPin[];
  /** "Correct now": re-plans whatever the test says, and however small the gain. */
  isForced?: boolean;
  /** A test between the regular ones, for an import near the month's peak. Only the coming hour's risk to that counts. */
  isForPeak?: boolean;
  /** It is forced by a change of the site or the forecast, and not by the operator. */
  isRenewal?: boolean;
  /** The summary names no amount, since the approval works that out afresh and two figures would disagree. */
  omitsCost?: boolean;
}

export type Cause =
  | 'forced'
  | 'renewal'
  | 'feederChanged'
  | 'limitBroken'
  | 'limitAtRisk'
  | 'peakAtRisk'
  | 'energyDue'
  | 'deviation'
  | 'drift';

/** How a new plan is safer than the active one, for the limits or for the month's peak. */
export type Relief = 'violation' | 'device' | 'margin' | 'laterMargin' | 'peak' | 'peakMargin' | 'laterPeakMargin';

/** The largest move of one set point, and how many quarter-hours move at all. */
export interface LargestMove {
  /** A device id, or `grid` for the tap. */
  device: string;
  quantity: 'kw' | 'kvar' | 'on' | 'tap';
  time: string;
  from: number;
  to: number;
  periods: number;
}

/** The paper's first answer to a renewable shortfall, as means over the hour. A surplus is negative. */
export interface Rebalancing {
  shortfallKw: number;
  flexibleLoadKw: number;
  gridKw: number;
}

interface Correction {
  problem: Problem;
  /** What the active plan would have come to under the same forecast. */
  before: Period[];
  /** Verified. It covers the rest of the day under `rolling`, and the coming hour under `twoStage`. */
  schedule: Schedule;
  changes: LargestMove[];
}

export interface Decision {
  time: string;
  /** The left side of the γ test. */
  deviation: number;
  triggered: boolean;
  cause?: Cause;
  /** The active plan stays in every case but `corrected`. */
  outcome: 'notTriggered' | 'noGain' | 'corrected' | 'failed';
  summary: Text;
  /** The fall in the objective that the new plan is forecast to bring; negative where it buys security. */
  gain?: number;
  /** The part of a correction's gain that comes from extra losses while energy is worth less than nothing. */
  wasteGain?: number;
  relief?: Relief;
  rebalancing?: Rebalancing;
  /** The bus whose suspect voltage the new plan would have made worse, which is why it was not taken. */
  vetoedAt?: number;
  /** A new plan would be safer or cheaper later in the day, but one made in an hour would do as well. */
  canWait?: boolean;
  outlook: Outlook;
  correction?: Correction;
}
