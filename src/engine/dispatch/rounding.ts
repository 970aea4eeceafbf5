import { capabilityOf } from '../site/devices.ts';
import type { Battery, Generator } from '../site/schema.ts';
import type { BatteryEnvelope, Envelope, GeneratorEnvelope } from './envelope.ts';
import { kwForSocChange, socChange } from './limits/battery.ts';
import { stepOf } from './limits/compensator.ts';
import { clamp, roomOnDisc, roundTo } from './numbers.ts';
import type { Problem } from './problem.ts';
import type { PeriodSetPoints, SetPoint } from './schedule.ts';
import { setPointOf } from './verify/feeder.ts';

const DIGITS = 3;
const SOC_RESOLUTION = 1e-6;

/** Turns a solver's set points into those that are printed: whole watts, inside each device's range. */
export function roundSetPoints(problem: Problem, envelope: Envelope, raw: PeriodSetPoints[]): PeriodSetPoints[] {
  const { generators, storage, flexibleLoads, compensators } = problem.site;
  const rounded = raw.map(({ tap }): PeriodSetPoints => ({ tap: Math.round(tap) + 0, devices: {} }));
  const each = (id: string, round: (setPoint: SetPoint, t: number) => SetPoint): void =>
    raw.forEach((period, t) => (rounded[t].devices[id] = round(setPointOf(period, id), t)));

  generators.forEach((generator, i) => each(generator.id, generatorRounder(generator, envelope.generators[i])));
  const hours = problem.horizon.stepMinutes / 60;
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

function generatorRounder(generator: Generator, limits: GeneratorEnvelope) {
  const { centreKvar, radiusKva } = capabilityOf(generator);
  return (raw: SetPoint, t: number): SetPoint => {
    const on = raw.on ?? true;
    if (!on) return { kw: 0, kvar: 0, on };
    const kw = clamp(raw.kw, limits.minKw[t], limits.maxKw[t]);
    const roomKvar = roomOnDisc(radiusKva, kw);
    const kvar = limits.pinnedKvar[t] ?? clamp(raw.kvar, centreKvar - roomKvar, centreKvar + roomKvar);
    return { kw: roundTo(kw, DIGITS), kvar: roundTo(kvar, DIGITS), on };
  };
}

/** Each period makes good the rounding before it, so that the charge does not drift from the solver's. */
function batteryRounder(battery: Battery, limits: BatteryEnvelope, hours: number) {
  // A very small battery needs finer steps to land on its state of charge.
  const digits = clamp(Math.ceil(-Math.log10((10 * SOC_RESOLUTION * battery.energyKwh) / hours)), DIGITS, 9);
  let wantedSoc = limits.socStart;
  let soc = limits.socStart;
  return (raw: SetPoint, t: number): SetPoint => {
    wantedSoc = clamp(wantedSoc + socChange(battery, raw.kw, hours), limits.socMin[t], limits.socMax[t]);
    const isIdle = Math.abs(raw.kw) < 0.01 && Math.abs(wantedSoc - soc) < 20 * SOC_RESOLUTION;
    const wantedKw = isIdle ? 0 : kwForSocChange(battery, wantedSoc - soc, hours);
    const kw = roundTo(clamp(wantedKw, limits.minKw[t], limits.maxKw[t]), digits);
    soc += socChange(battery, kw, hours);
    const roomKvar = roomOnDisc(battery.ratedKva ?? 0, kw);
    return { kw, kvar: roundTo(limits.pinnedKvar[t] ?? clamp(raw.kvar, -roomKvar, roomKvar), DIGITS) };
  };
}
