import { sum } from '../../common/numbers.ts';
import { HOUR_MS, type Span } from '../../common/time.ts';
import { devicesOf } from '../../devices/index.ts';
import type { Device } from '../../devices/kind.ts';
import type { Pin, Problem } from '../../dispatch/problem.ts';
import {
  setPointOf,
  TOLERANCE_KW,
  type Period,
  type PeriodSetPoints,
  type ViolationKind,
} from '../../dispatch/schedule.ts';
import { verify } from '../../dispatch/verify/verify.ts';
import type { Orders } from '../../realtime/orders.ts';
import { STEP_HOURS } from '../../realtime/scheme.ts';
import type { Site } from '../../site/schema.ts';
import { earnedPerKwh } from '../../site/tariff.ts';
import { isHeldBack } from '../../watch/levels.ts';
import { hoursOf, onBothSides, savingOf, sideOf, type Basis, type BillRow, type SidePart } from './bill.ts';
import { bookingsOf, type Booking } from './bookings.ts';
import type { Imports, UnchargedDay } from './demandCharge.ts';
import { withNoDispatch, type Circumstances } from './noDispatch.ts';

export interface RecordedQuarter {
  /** Null where nothing is known, and `done` only bridges the gap. */
  basis: Basis | null;
  /** What the devices did, and what came from the grid. With no `gridKw`, the power flow gives it. */
  done: PeriodSetPoints & { gridKw?: number };
  /** The orders and the pins in force, where a schedule was. */
  orders?: Orders;
  pins?: Pin[];
  /** Where a stored schedule is all that is known: what it says that this cost. */
  booking?: Booking;
}

/** The quarter-hours of a day that have ended, one for each period of `problem`. */
export interface RecordedDay {
  problem: Problem;
  quarters: RecordedQuarter[];
  /** Of the whole day, so that it does not change as the day goes on. */
  meanPricePerKwh: number;
  isSynthetic: boolean;
}

/** A quarter-hour on one side of the bill. */
type Line = Required<SidePart> & { gridKw: number };

interface BilledQuarter {
  timeMs: number;
  basis: Basis;
  isUnplanned: boolean;
  actual: Line;
  noDispatch: Line;
  brokenLimits: ViolationKind[];
  isCollapsed: boolean;
}

function circumstancesOf(site: Site, devices: Device[], quarter: RecordedQuarter, modelled: Period): Circumstances {
  const { basis, done, orders, pins } = quarter;
  const { gridKw = modelled.gridKw } = done;
  const maxExportKw = Math.max(site.grid.maxExportKw, -gridKw) + gridKw - modelled.gridKw;
  if (basis !== 'estimated') return { pins, maxExportKw };
  const free = devices.flatMap((device) => {
    const { kw, on = true } = setPointOf(done, device.id);
    return device.renewable && on && !isHeldBack(site, orders ? [orders] : [], device, kw, gridKw)
      ? [[device.id, kw]]
      : [];
  });
  return { pins, maxExportKw, freeKw: Object.fromEntries(free) };
}

/**
 * Both sides go through the same power flow. Whatever the real import differs from that model by is added to the side
 * with no dispatch too, so that an error of the model is no saving.
 */
function billedQuarters({ problem, quarters }: RecordedDay): BilledQuarter[] {
  const { site, horizon } = problem;
  const devices = devicesOf(site);
  const shiftable = devices.filter(({ consumer }) => consumer);
  const modelled = verify(
    problem,
    quarters.map(({ done }) => done),
  );
  const known = quarters.map((quarter, t) => circumstancesOf(site, devices, quarter, modelled.periods[t]));
  const rest = withNoDispatch(problem, known);
  const atRest = verify(rest.problem, rest.setPoints);
  const [bookings, restBookings] = [bookingsOf(problem, modelled), bookingsOf(rest.problem, atRest)];
  const breaches = Map.groupBy(atRest.breaches, ({ time }) => time);

  function lineOf(period: Period, gridKw: number, { terms, storedKwh }: Booking): Line {
    const [boughtKwh, exportedKwh] = [gridKw, -gridKw].map((kw) => Math.max(0, kw) * STEP_HOURS);
    const grid = {
      purchase: boughtKwh * period.pricePerKwh,
      exportRevenue: -exportedKwh * earnedPerKwh(site.grid, period),
    };
    const shiftableKwh = -sum(shiftable.map(({ id }) => period.devices[id].kw)) * STEP_HOURS;
    return { terms: { ...terms, ...grid }, gridKw, boughtKwh, exportedKwh, storedKwh, shiftableKwh };
  }

  return quarters.flatMap(({ basis, done, orders, booking }, t): BilledQuarter[] => {
    if (!basis) return [];
    const [real, resting] = [modelled.periods[t], atRest.periods[t]];
    const { gridKw = real.gridKw } = done;
    const restKw = resting.gridKw + gridKw - real.gridKw;
    const isOverGrid = Math.max(restKw - site.grid.maxImportKw, -restKw - site.grid.maxExportKw) > TOLERANCE_KW;
    const kinds = resting.isCollapsed ? [] : (breaches.get(resting.time) ?? []).map(({ kind }) => kind);
    const quarter: BilledQuarter = {
      timeMs: horizon.timesMs[t],
      basis,
      isUnplanned: !orders,
      actual: { ...lineOf(real, gridKw, bookings[t]), ...booking },
      noDispatch: lineOf(resting, restKw, restBookings[t]),
      brokenLimits: kinds.filter((kind) => kind !== 'tieLine'),
      isCollapsed: resting.isCollapsed ?? false,
    };
    if (isOverGrid) quarter.brokenLimits.push('tieLine');
    return [quarter];
  });
}

export function billDay(
  { day, currency, fromMs, toMs }: Span & { day: string; currency: string },
  untilMs: number,
  recorded: RecordedDay | undefined,
): Omit<UnchargedDay, 'pricePerKw'> {
  const quarters = recorded ? billedQuarters(recorded) : [];
  const hoursWith = (isSo: (quarter: BilledQuarter) => boolean): number => quarters.filter(isSo).length * STEP_HOURS;
  const toCome = Math.max(0, toMs - Math.max(fromMs, untilMs)) / HOUR_MS;
  const nothing = (toMs - fromMs) / HOUR_MS - toCome - quarters.length * STEP_HOURS;
  const sides = onBothSides((side) => sideOf(quarters.map((quarter) => quarter[side])));
  const given = onBothSides((side) => sides[side].storedKwh + sides[side].shiftableKwh);
  const energyCredit = (given.actual - given.noDispatch) * (recorded?.meanPricePerKwh ?? 0);
  const imports = quarters.map((quarter): Imports => ({
    timeMs: quarter.timeMs,
    basis: quarter.basis === 'measured' ? 'estimated' : quarter.basis,
    ...onBothSides((side) => quarter[side].gridKw),
  }));
  const row: BillRow = {
    fromDay: day,
    toDay: day,
    currency,
    hours: hoursOf([{ nothing, toCome }, ...quarters.map(({ basis }) => ({ [basis]: STEP_HOURS }))]),
    unplannedHours: hoursWith(({ isUnplanned }) => isUnplanned),
    isSynthetic: recorded?.isSynthetic ?? false,
    ...sides,
    peaks: null,
    energyCredit,
    saving: savingOf(sides, energyCredit),
    brokenHours: hoursWith(({ brokenLimits }) => brokenLimits.length > 0),
    brokenLimits: [...new Set(quarters.flatMap(({ brokenLimits }) => brokenLimits))],
    collapsedHours: hoursWith(({ isCollapsed }) => isCollapsed),
  };
  return { row, toMs, imports };
}
