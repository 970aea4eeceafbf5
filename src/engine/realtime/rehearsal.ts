import type { AlarmCondition } from '../alarms/condition.ts';
import { InputError } from '../common/inputError.ts';
import { normal, seededRandom, type Random } from '../common/random.ts';
import { literal, text, type Text } from '../common/text.ts';
import { isoTime, QUARTER_HOUR_MS } from '../common/time.ts';
import { devicesOf } from '../devices/index.ts';
import { peakAfter } from '../dispatch/peak.ts';
import type { Finding, Horizon, StartState } from '../dispatch/problem.ts';
import { sigmaOf, type Accuracy } from '../estimation/accuracy.ts';
import { historyStartMs } from '../forecast/forecaster.ts';
import { channelFor, channelsOf, type SiteChannel } from '../measurements/channels.ts';
import type { Measurement } from '../measurements/measurement.ts';
import { metersNamed, trueReader, type Truth } from '../measurements/metering.ts';
import { reckonState } from '../measurements/reckoning.ts';
import { quarterMean, type Profiles } from '../series/profiles.ts';
import { columnsOf } from '../site/columns.ts';
import type { Site } from '../site/schema.ts';
import { withDoubts } from '../watch/doubts.ts';
import { presentOf } from '../watch/finding.ts';
import { EMPTY_MEMORY, withDeliveries, withKnownCharge, withSwitches, type WatchMemory } from '../watch/memory.ts';
import { readingsAt, type Moment } from '../watch/moment.ts';
import { observe, type Observation } from '../watch/observation.ts';
import { presentAlarms } from '../watch/presentAlarms.ts';
import { withEstimate, type EstimatedQuarter } from '../watch/quarter.ts';
import type { Present } from './decision.ts';
import type { Orders } from './orders.ts';
import { STEP_MINUTES } from './scheme.ts';

const POLLS_A_QUARTER = 3;
/** The last poll is just before the quarter-hour's end, so the next decision has it. */
const POLL_LEAD_MS = 1000;

/** A replay in which the plant is another site than the one that the controller knows, and is seen only by meters. */
export interface Rehearsal {
  truth: Site;
  /** As `metersNamed` takes them. */
  meters: string[];
  accuracy?: Accuracy;
}

/** Throws an InputError unless the two sites are of one feeder, as far as the replay and the meters need. */
export function checkRehearsal(site: Site, truth: Site, channels: SiteChannel[]): void {
  const refuse = (field: string, cause: Text): never => {
    const cure = text(
      'Make it a copy of the site, with only what really differs changed.',
      '请以站点文件的副本为基础，只修改实际不同之处。',
    );
    throw new InputError({ code: 'rehearsal.otherFeeder', place: literal(field), cause, cure });
  };
  for (const field of ['timeZone', 'currency'] as const)
    if (truth[field] !== site[field])
      refuse(
        field,
        text(
          `It is ${truth[field]}, and the site's is ${site[field]}.`,
          `此处为 ${truth[field]}，而站点为 ${site[field]}。`,
        ),
      );
  const lacking = channels.find((channel) => channel.quantity === 'voltage' && !channelFor(channelsOf(truth), channel));
  if (lacking)
    refuse(
      'network.buses',
      text(`It has no bus for the meter ${lacking.label}.`, `其中没有量测 ${lacking.label} 所在的节点。`),
    );
}

export type RehearsedAlarm = Pick<AlarmCondition, 'key' | 'kind' | 'priority' | 'message'> & { time: string };

/** The controller's side of a rehearsal: noisy readings, and all that the live watch makes of them. */
export class MeteredWatch {
  /** What the forecasts learn from. The day's own quarter-hours are filled in as they are measured or derived. */
  readonly actuals: Profiles;
  /** Each time that one is raised. */
  readonly alarms: RehearsedAlarm[] = [];
  /** At the end of the last quarter-hour read. */
  state: StartState;
  /** In that quarter-hour, as estimated. */
  importKw?: number;
  readonly #site: Site;
  readonly #forecast: Horizon;
  readonly #channels: SiteChannel[];
  readonly #accuracy: Accuracy;
  readonly #random: Random;
  #memory: WatchMemory = EMPTY_MEMORY;
  #last?: [Moment, Observation];
  #standing: string[] = [];

  constructor(
    site: Site,
    { meters, accuracy = {} }: Rehearsal,
    forecast: Horizon,
    actuals: Profiles,
    start: StartState = {},
  ) {
    this.state = start;
    this.#site = site;
    this.#forecast = forecast;
    this.#channels = metersNamed(site, meters, '--meters');
    this.#accuracy = accuracy;
    this.#random = seededRandom(forecast.timesMs[0] / QUARTER_HOUR_MS);
    this.actuals = this.#historyIn(actuals);
  }

  present(planned: Finding | undefined): Present | undefined {
    return this.#last && presentOf(this.#memory, ...this.#last, planned);
  }

  /** Polls the plant through one quarter-hour. */
  read(truth: Omit<Truth, 'elapsedShare'>, orders: Orders): void {
    const site = this.#site;
    const { timesMs, series, pricePerKwh, exportPricePerKwh } = this.#forecast;
    const t = truth.period;
    const forecast = Object.fromEntries(Object.entries(series).map(([name, values]) => [name, values[t]]));
    const prices = { pricePerKwh: pricePerKwh[t], exportPricePerKwh: exportPricePerKwh?.[t] };
    const known = { site, recentOrders: [orders], orders, state: this.state, forecast, ...prices };
    let quarter: EstimatedQuarter | undefined;
    let measurements: Measurement[] = [];
    let levels = forecast;
    for (let poll = 1; poll <= POLLS_A_QUARTER; poll++) {
      const timeMs = timesMs[t] + (poll * QUARTER_HOUR_MS) / POLLS_A_QUARTER - POLL_LEAD_MS;
      measurements = this.#poll({ ...truth, elapsedShare: poll / POLLS_A_QUARTER }, timeMs);
      const observation = this.#watch({
        ...known,
        timeMs,
        ...readingsAt(measurements, timeMs),
        accuracy: this.#accuracy,
      });
      quarter = withEstimate(quarter, { ...observation, derived: observation.told });
      levels = observation.levels;
    }
    const index = (timesMs[t] - this.actuals.startMs) / QUARTER_HOUR_MS;
    for (const [name, level] of Object.entries(quarter?.levels ?? {})) this.actuals.columns[name][index] = level;
    const stretch = {
      site,
      startMs: timesMs[t],
      start: this.state,
      quarters: [{ orders, conditions: levels }],
      measurements,
    };
    this.importKw = quarter?.gridKw;
    const peak = peakAfter(site, this.state, quarter ? [quarter] : []);
    this.state = { ...withKnownCharge(this.#memory, reckonState(stretch)), ...peak };
  }

  #poll(truth: Truth, timeMs: number): Measurement[] {
    const valueOf = trueReader(truth);
    return this.#channels.flatMap((channel): Measurement[] => {
      const { quantity, name } = channel;
      const exact = valueOf(channel);
      const value = exact + sigmaOf(channel, exact, this.#accuracy) * normal(this.#random);
      if (Number.isNaN(value)) return [];
      return [{ quantity, name, timeMs, spanMs: 0, value, source: 'modbus', quality: 'good', receivedMs: timeMs }];
    });
  }

  #watch(moment: Moment): Observation {
    const { site, timeMs } = moment;
    const memory = withDeliveries(withSwitches(this.#memory, site, [...moment.latest.values()]), moment);
    const observation = observe(memory, moment);
    this.#memory = withDoubts(memory, moment, observation);
    this.#last = [moment, observation];
    const conditions = presentAlarms(this.#memory, moment, observation, this.#standing);
    for (const { key, kind, priority, message } of conditions)
      if (!this.#standing.includes(key))
        this.alarms.push({ time: isoTime(timeMs, site.timeZone), key, kind, priority, message });
    this.#standing = conditions.map(({ key }) => key);
    return observation;
  }

  /** The days before are not replayed. The actuals stand in for them, in the columns that these meters can tell. */
  #historyIn(actuals: Profiles): Profiles {
    const { timesMs } = this.#forecast;
    const startMs = historyStartMs(timesMs[0], this.#site.timeZone);
    const before = (timesMs[0] - startMs) / QUARTER_HOUR_MS;
    const labels = new Set(this.#channels.map(({ label }) => label));
    const metered = new Set(
      devicesOf(this.#site).map(({ id, column, renewable }) => renewable && labels.has(`kw:${id}`) && column?.name),
    );
    const columns = columnsOf(this.#site).map(({ name, kind }) => {
      const isTold = labels.has(name) || (kind === 'load' ? labels.has('gridKw') : metered.has(name));
      const share = labels.has(name) ? 0 : sigmaOf({ quantity: 'gridKw', name: '' }, 1e6, this.#accuracy) / 1e6;
      const values = new Float64Array(before + timesMs.length).fill(NaN);
      for (let i = 0; isTold && i < before; i++) {
        const noise = (share * normal(this.#random)) / Math.sqrt(POLLS_A_QUARTER);
        values[i] = quarterMean(actuals, name, startMs + i * QUARTER_HOUR_MS) * (1 + noise);
      }
      return [name, values];
    });
    return { startMs, stepMinutes: STEP_MINUTES, columns: Object.fromEntries(columns) };
  }
}
