import { roundTo } from '../../common/numbers.ts';
import { capabilityOf } from '../../site/devices.ts';
import type { Battery, Compensator, FlexibleLoad, Generator, Site } from '../../site/schema.ts';
import type { BatteryEnvelope, Envelope, FlexibleLoadEnvelope, GeneratorEnvelope } from '../envelope.ts';
import { socChange } from '../limits/battery.ts';
import { stepOf } from '../limits/compensator.ts';
import type { CostTerms, Period, PeriodSetPoints } from '../schedule.ts';
import { setPointOf } from './feeder.ts';
import { TOLERANCE_KW, TOLERANCE_PU } from './tolerance.ts';

/** A device asked to do what it cannot. A plan never has one. */
export interface DeviceFault {
  period: number;
  device: string;
  rule: string;
  value: number;
  min: number;
  max: number;
}

/** Walks each device through the horizon: checks its own rules, books its costs and notes its state. */
export class DeviceAudit {
  readonly faults: DeviceFault[] = [];
  readonly devices: Period['devices'][];
  readonly periodCosts: number[];
  turnover = 0;
  readonly costTerms: CostTerms = {
    purchase: 0,
    exportRevenue: 0,
    generation: 0,
    subsidy: 0,
    shedding: 0,
    batteryWear: 0,
    startup: 0,
    shutdown: 0,
    tapMoves: 0,
  };

  readonly #setPoints: PeriodSetPoints[];
  readonly #hours: number;

  constructor(site: Site, envelope: Envelope, setPoints: PeriodSetPoints[], hours: number) {
    this.#setPoints = setPoints;
    this.#hours = hours;
    this.devices = setPoints.map(() => ({}));
    this.periodCosts = setPoints.map(() => 0);
    site.generators.forEach((generator, i) => {
      this.#output(generator, envelope.generators[i]);
      this.#switchingAndRamps(generator, envelope.generators[i]);
    });
    site.storage.forEach((battery, i) => this.#battery(battery, envelope.storage[i]));
    site.flexibleLoads.forEach((load, i) => this.#flexibleLoad(load, envelope.flexibleLoads[i]));
    site.compensators.forEach((compensator, i) => this.#compensator(compensator, envelope.compensators[i]));
    this.#tap(site.grid.tapChanger?.costPerMove ?? 0, envelope.tap);
  }

  spend(period: number, term: keyof CostTerms, amount: number): void {
    this.costTerms[term] += amount;
    this.periodCosts[period] += amount;
    this.turnover += Math.abs(amount);
  }

  #within(
    period: number,
    device: string,
    rule: string,
    value: number,
    min: number,
    max = min,
    slack = TOLERANCE_KW,
  ): void {
    if (!(value >= min - slack && value <= max + slack)) this.faults.push({ period, device, rule, value, min, max });
  }

  #output(generator: Generator, limits: GeneratorEnvelope): void {
    const { id, commitment } = generator;
    const { centreKvar, radiusKva } = capabilityOf(generator);
    this.#setPoints.forEach((period, t) => {
      const { kw, kvar, on = true } = setPointOf(period, id);
      const isRunning = on && !limits.isOut[t];
      const pinnedKvar = isRunning ? limits.pinnedKvar[t] : 0;
      this.#within(t, id, 'state', Number(on), Number(limits.forcedOn[t] ?? on));
      this.#within(t, id, 'kW', kw, on ? limits.minKw[t] : 0, on ? limits.maxKw[t] : 0);
      if (isRunning) this.#within(t, id, 'kVA', Math.hypot(kw, kvar - centreKvar), 0, radiusKva);
      if (pinnedKvar !== undefined) this.#within(t, id, 'kvar', kvar, pinnedKvar);
      this.spend(t, 'generation', generator.costPerKwh * kw * this.#hours);
      this.spend(t, 'subsidy', -generator.subsidyPerKwh * kw * this.#hours);
      const availableKw = roundTo(limits.availableKw[t], 3);
      this.devices[t][id] = commitment ? { kw, kvar, on, availableKw } : { kw, kvar, availableKw };
    });
  }

  #switchingAndRamps({ id, commitment }: Generator, { start, ramp, availableKw, isOut }: GeneratorEnvelope): void {
    let { on: wasOn, kw: lastKw, heldHours } = start;
    let hasSwitched = false;
    this.#setPoints.forEach((period, t) => {
      const { kw, on = true } = setPointOf(period, id);
      if (lastKw !== undefined) {
        const lowKw = lastKw - (on === wasOn ? ramp.downKw : ramp.stopKw);
        const highKw = lastKw + (on === wasOn ? ramp.upKw : ramp.startKw);
        this.#within(t, id, 'ramp', kw, Math.min(availableKw[t], lowKw), highKw);
      }
      if (commitment && on !== wasOn) {
        // A unit that was running before the horizon cannot answer for a wind that has since dropped.
        const isForcedOff = !on && (isOut[t] || (!hasSwitched && availableKw[t] < commitment.minKw));
        const minHours = on ? commitment.minDownHours : commitment.minUpHours;
        if (!isForcedOff) this.#within(t, id, on ? 'hours off' : 'hours on', heldHours, minHours, Infinity, 1e-9);
        this.spend(t, on ? 'startup' : 'shutdown', on ? commitment.startupCost : commitment.shutdownCost);
        heldHours = 0;
        hasSwitched = true;
      }
      heldHours += this.#hours;
      wasOn = on;
      lastKw = kw;
    });
  }

  #battery(battery: Battery, limits: BatteryEnvelope): void {
    const { id, ratedKva } = battery;
    let soc = limits.socStart;
    this.#setPoints.forEach((period, t) => {
      const { kw, kvar } = setPointOf(period, id);
      const pinnedKvar = ratedKva ? limits.pinnedKvar[t] : 0;
      soc += socChange(battery, kw, this.#hours);
      this.#within(t, id, 'kW', kw, limits.minKw[t], limits.maxKw[t]);
      if (ratedKva) this.#within(t, id, 'kVA', Math.hypot(kw, kvar), 0, ratedKva);
      if (pinnedKvar !== undefined) this.#within(t, id, 'kvar', kvar, pinnedKvar);
      this.#within(t, id, 'state of charge', soc, limits.socMin[t], limits.socMax[t], TOLERANCE_PU);
      this.spend(t, 'batteryWear', battery.costPerKwh * Math.max(kw, 0) * this.#hours);
      this.devices[t][id] = { kw, kvar, soc: roundTo(soc, 8) };
    });
  }

  #flexibleLoad({ id, compensationPerKwh }: FlexibleLoad, limits: FlexibleLoadEnvelope): void {
    this.#setPoints.forEach((period, t) => {
      const { kw } = setPointOf(period, id);
      this.#within(t, id, 'kW', kw, limits.minKw[t], limits.maxKw[t]);
      this.spend(t, 'shedding', compensationPerKwh * kw * this.#hours);
      const availableKw = roundTo(limits.availableKw[t], 3);
      this.devices[t][id] = { kw, kvar: roundTo(kw * limits.kvarPerKw, 3), availableKw };
    });
  }

  #compensator(compensator: Compensator, limits: Envelope['compensators'][number]): void {
    const { id } = compensator;
    const step = stepOf(compensator);
    this.#setPoints.forEach((period, t) => {
      const { kvar } = setPointOf(period, id);
      this.#within(t, id, 'kvar', kvar, limits.minKvar[t], limits.maxKvar[t]);
      if (step) this.#within(t, id, 'whole steps', kvar, Math.round(kvar / step) * step);
      this.devices[t][id] = { kw: 0, kvar };
    });
  }

  #tap(costPerMove: number, limits: Envelope['tap']): void {
    let position = limits.start;
    let moves = 0;
    this.#setPoints.forEach(({ tap }, t) => {
      moves += Math.abs(tap - position);
      this.#within(t, 'tap', 'position', Number.isInteger(tap) ? tap : NaN, limits.min[t], limits.max[t]);
      this.#within(t, 'tap', 'moves', moves, 0, limits.movesLeft);
      this.spend(t, 'tapMoves', costPerMove * Math.abs(tap - position));
      position = tap;
    });
  }
}
