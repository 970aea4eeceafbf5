import { statSync } from 'node:fs';
import { dayOf, QUARTER_HOUR_MS, quarterStart } from '../../engine/common/time.ts';
import type { StartState } from '../../engine/dispatch/problem.ts';
import { channelsOf, type SiteChannel } from '../../engine/measurements/channels.ts';
import { trueReader, usualMeters } from '../../engine/measurements/metering.ts';
import { completeOrders, overMidnight } from '../../engine/measurements/reckoning.ts';
import type { Mishap } from '../../engine/measurements/trainingDay.ts';
import type { Orders } from '../../engine/realtime/orders.ts';
import { stepPlant, type Conditions, type PlantStep } from '../../engine/realtime/plant.ts';
import { STEP_HOURS } from '../../engine/realtime/scheme.ts';
import { meanBetween, type Profiles } from '../../engine/series/profiles.ts';
import { columnsOf } from '../../engine/site/columns.ts';
import type { Site } from '../../engine/site/schema.ts';
import { registerSchema, type Register } from './modbus/registers.ts';
import { outboxPath, readOutboxFile, type OutboxFile } from './outboxFile.ts';

/** Addresses of what the simulator tells besides the site's channels. The clock is a uint32, all else float32. */
const ADDRESS = { clockSeconds: 0, minVoltagePu: 2, maxVoltagePu: 4, gridKw: 6, firstChannel: 10 };

/** A Modbus link holds no more, and the first channels get them. */
const MOST_REGISTERS = 2000;

interface Simulation {
  site: Site;
  actuals: Profiles;
  /** Where its orders come from: an outbox, or whatever gives those of the quarter-hour from a time. */
  outbox: string | ((quarterMs: number) => (Orders & { version: number }) | undefined);
  nowMs: () => number;
  /** By default the basic channels, at the addresses that they have always had, and then the usual meters. */
  channels?: SiteChannel[];
  /** How the feeder differs from the site in the quarter-hour from a time. */
  mishapAt?: (timeMs: number) => Mishap | undefined;
}

export interface FeederNow {
  timeMs: number;
  /** The version of the day's schedule that the feeder follows; null while it has none. */
  version: number | null;
  /** NaN if the voltage collapses. */
  minVoltagePu: number;
  maxVoltagePu: number;
  gridKw: number;
  /** In the order of the channels. */
  values: number[];
}

/** A feeder that lives through a profile and follows the outbox, by the same plant step as a replay. */
export class Simulator {
  readonly registers: Register[];
  private readonly simulation: Simulation;
  readonly channels: SiteChannel[];
  private quarterMs: number;
  private state: StartState = {};
  private schedule?: { stamp: string; content: OutboxFile };

  /** Starting before the clock's time lets the feeder catch up with a schedule that is already under way. */
  constructor(simulation: Simulation, startMs = simulation.nowMs()) {
    this.simulation = simulation;
    this.quarterMs = quarterStart(startMs);
    const { site, channels = [...channelsOf(site).filter(({ isBasic }) => isBasic), ...usualMeters(site)] } =
      simulation;
    this.channels = [...new Set(channels)];
    this.registers = this.channels
      .slice(0, MOST_REGISTERS)
      .map(({ label }, i) =>
        registerSchema.parse({ channel: label, function: 4, address: ADDRESS.firstChannel + 2 * i, type: 'float32' }),
      );
  }

  now(): FeederNow {
    const timeMs = this.simulation.nowMs();
    const { timeZone } = this.simulation.site;
    while (this.quarterMs + QUARTER_HOUR_MS <= timeMs) {
      const day = dayOf(this.quarterMs, timeZone);
      this.state = this.step().state;
      this.quarterMs += QUARTER_HOUR_MS;
      if (dayOf(this.quarterMs, timeZone) !== day) this.state = overMidnight(this.state);
    }
    const step = this.step();
    const elapsedShare = Math.max(0, timeMs - this.quarterMs) / QUARTER_HOUR_MS;
    const { feeder, flow, setPoints, state: after } = step;
    const valueOf = trueReader({
      feeder,
      isSolved: flow !== undefined,
      period: 0,
      setPoints,
      before: this.state,
      after,
      elapsedShare,
    });
    const values = this.channels.map((channel) =>
      channel.quantity === 'profile' ? this.level(channel.name) : valueOf(channel),
    );
    return { timeMs, version: step.version, ...networkFigures(step), values };
  }

  /** The register table, high word first. */
  table(): Buffer {
    const now = this.now();
    const table = Buffer.alloc(2 * (ADDRESS.firstChannel + 2 * this.registers.length));
    table.writeUInt32BE(Math.floor(now.timeMs / 1000) >>> 0, 2 * ADDRESS.clockSeconds);
    for (const name of ['minVoltagePu', 'maxVoltagePu', 'gridKw'] as const)
      table.writeFloatBE(now[name], 2 * ADDRESS[name]);
    this.registers.forEach(({ address }, i) => table.writeFloatBE(now.values[i], 2 * address));
    return table;
  }

  private step(): PlantStep & { version: number | null } {
    const { site: model, mishapAt } = this.simulation;
    const { sourcePu = model.grid.voltagePu, tripped = [] } = mishapAt?.(this.quarterMs) ?? {};
    const site = { ...model, grid: { ...model.grid, voltagePu: sourcePu } };
    const ordered = this.ordered();
    const orders = completeOrders(site, this.state, ordered);
    for (const id of tripped) orders.devices[id] = { kw: 0, kvar: 0, on: false };
    const conditions: Conditions = Object.fromEntries(columnsOf(site).map(({ name }) => [name, this.level(name) || 0]));
    return {
      ...stepPlant(site, this.state, orders, conditions, STEP_HOURS, this.quarterMs),
      version: ordered?.version ?? null,
    };
  }

  private level(column: string): number {
    return meanBetween(this.simulation.actuals, column, this.quarterMs, this.quarterMs + QUARTER_HOUR_MS);
  }

  /** Like a control system, it keeps the last schedule that it could read. */
  private ordered(): (Orders & { version: number }) | undefined {
    const { outbox, site } = this.simulation;
    if (typeof outbox !== 'string') return outbox(this.quarterMs);
    const path = outboxPath(outbox, dayOf(this.quarterMs, site.timeZone));
    const stats = statSync(path, { throwIfNoEntry: false });
    const stamp = `${path} ${stats?.ino} ${stats?.ctimeMs} ${stats?.size}`;
    const content = stats && stamp !== this.schedule?.stamp ? readOutboxFile(path) : undefined;
    if (content) this.schedule = { stamp, content };
    if (!this.schedule) return undefined;
    const { periods, version } = this.schedule.content;
    const period = periods.find(
      ({ time, end }) => Date.parse(time) <= this.quarterMs && this.quarterMs < Date.parse(end),
    );
    return period && { ...period, version };
  }
}

function networkFigures({ flow }: PlantStep): Pick<FeederNow, 'minVoltagePu' | 'maxVoltagePu' | 'gridKw'> {
  if (!flow) return { minVoltagePu: NaN, maxVoltagePu: NaN, gridKw: NaN };
  const figures = { minVoltagePu: Infinity, maxVoltagePu: 0, gridKw: flow.gridKw };
  flow.tree.branches.forEach((branch, node) => {
    if (!branch) return;
    figures.minVoltagePu = Math.min(figures.minVoltagePu, flow.voltagePu(node));
    figures.maxVoltagePu = Math.max(figures.maxVoltagePu, flow.voltagePu(node));
  });
  return figures;
}
