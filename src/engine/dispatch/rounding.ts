import { clamp, roomOnDisc, roundTo } from '../common/numbers.ts';
import { capabilityOf } from '../site/devices.ts';
import type { Battery, Generator } from '../site/schema.ts';
import type { BatteryEnvelope, Envelope, GeneratorEnvelope } from './envelope.ts';
import { kwForSocChange, socChange } from './limits/battery.ts';
import { stepOf } from './limits/compensator.ts';
import type { Problem } from './problem.ts';
import { BatteryPath } from './repair/batteryPath.ts';
import { UnitPath } from './repair/unitPath.ts';
import type { PeriodSetPoints, SetPoint } from './schedule.ts';
import { setPointOf } from './verify/feeder.ts';

const DIGITS = 3;
const SOC_RESOLUTION = 1e-5;
const IDLE_KW = 0.01;

/** Turns a solver's set points into those that are printed: whole watts, and within each device's own rules. */
export function roundSetPoints(problem: Problem, envelope: Envelope, raw: PeriodSetPoints[]): PeriodSetPoints[] {
  const { generators, storage, flexibleLoads, compensators } = problem.site;
  const hours = problem.horizon.stepMinutes / 60;
  const rounded = raw.map(({ tap }): PeriodSetPoints => ({ tap: Math.round(tap) + 0, devices: {} }));
  const each = (id: string, round: (setPoint: SetPoint, t: number) => SetPoint): void =>
    raw.forEach((period, t) => (rounded[t].devices[id] = round(setPointOf(period, id), t)));

  generators.forEach((generator, i) => each(generator.id, generatorRounder(generator, envelope.generators[i], hours)));
  storage.forEach((battery, i) => each(battery.id, batteryRounder(battery, envelope.storage[i], hours)));
  flexibleLoads.forEach(({ id }, i) => {
    const { minKw, maxKw } = envelope.flexibleLoads[i];
    each(id, ({ kw }, t) => ({ kw: roundTo(clamp(kw, minKw[t], maxKw[t]), DIGITS), kvar: 0 }));
  });
  compensators.forEach((compensator, i) => {
    const { minKvar, maxKvar } = envelope.compensators[i];
    const step = stepOf(compensator);
    each(compensator.id, ({ kvar }, t) => {
      const setting = step ? Math.round(kvar / step) * step : kvar;
      return { kw: 0, kvar: roundTo(clamp(setting, minKvar[t], maxKvar[t]), DIGITS) };
    });
  });
  return rounded;
}

function generatorRounder(generator: Generator, limits: GeneratorEnvelope, hours: number) {
  const { centreKvar, radiusKva } = capabilityOf(generator);
  const isFree = !generator.commitment && Math.min(limits.ramp.upKw, limits.ramp.downKw) === Infinity;
  const path = isFree ? undefined : new UnitPath(generator, limits, hours);
  return (raw: SetPoint, t: number): SetPoint => {
    path?.advance(t, raw.on ?? true, raw.kw);
    if (path && !path.isOn) return { kw: 0, kvar: 0, on: false };
    const kw = clamp(path?.kw ?? raw.kw, limits.minKw[t], limits.maxKw[t]);
    const roomKvar = roomOnDisc(radiusKva, kw);
    const kvar = limits.pinnedKvar[t] ?? clamp(raw.kvar, centreKvar - roomKvar, centreKvar + roomKvar);
    return { kw: roundTo(kw, DIGITS), kvar: roundTo(kvar, DIGITS), on: true };
  };
}

/** Each period makes good the rounding before it, so that the charge does not drift from the solver's. */
function batteryRounder(battery: Battery, limits: BatteryEnvelope, hours: number) {
  // A very small battery needs finer steps to land on its state of charge.
  const digits = clamp(Math.ceil(-Math.log10((SOC_RESOLUTION * battery.energyKwh) / hours)), DIGITS, 9);
  const path = new BatteryPath(battery, limits, hours);
  let wantedSoc = limits.socStart;
  let soc = limits.socStart;
  return (raw: SetPoint, t: number): SetPoint => {
    wantedSoc += path.changeAt(t, wantedSoc, socChange(battery, raw.kw, hours));
    const wantedKw = kwForSocChange(battery, wantedSoc - soc, hours);
    const isIdle = Math.abs(wantedKw) < IDLE_KW && Math.abs(wantedSoc - soc) < SOC_RESOLUTION;
    const kw = roundTo(clamp(isIdle ? 0 : wantedKw, limits.minKw[t], limits.maxKw[t]), digits);
    soc += socChange(battery, kw, hours);
    const roomKvar = roomOnDisc(battery.ratedKva ?? 0, kw);
    return { kw, kvar: roundTo(limits.pinnedKvar[t] ?? clamp(raw.kvar, -roomKvar, roomKvar), DIGITS) };
  };
}
