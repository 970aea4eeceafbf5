import type { Text } from '../../../engine/common/text.ts';
import { HOUR_MS, MINUTE_MS } from '../../../engine/common/time.ts';
import { findOrderChannel, orderChannelsOf } from '../../../engine/realtime/orderChannels.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { codeOf } from '../../files/userFile.ts';
import { currentSite } from '../../store/sites.ts';
import type { ServedValue } from '../../telemetry/iec104/asdu.ts';
import { serveStation, type StationEvent, type StationServer } from '../../telemetry/iec104/server.ts';
import type { StationFile } from '../../telemetry/iec104/stationFile.ts';
import { clearAlarm, raiseAlarm } from '../alarms/alarms.ts';
import type { Live } from '../live/settings.ts';
import { inForceNow, type InForce } from './inForce.ts';
import { cannotListen, eventNote, nobodyConnected, notListening, pointsUnknown, STATION_ALARM } from './wording.ts';

const RETRY_MS = 5000;
const ALONE_MS = 5 * MINUTE_MS;
/** A float counts exactly up to here, which is 194 days. */
const HEARTBEAT_MODULUS = 2 ** 24;
const KINDS: Record<string, ServedValue['kind'] | undefined> = { on: 'single', tap: 'step' };
const MOST_NOTED = 100;

export type ZonedStation = StationFile & { timeZone: string };

interface Refusals {
  count: number;
  last: { peer: string; timeMs: number; commandType?: number } | null;
}

/** The points' channels as a version of the site spells them, and those that it does not have. */
interface Labels {
  site: Site;
  ofPoints: string[];
  unknown: string[];
}

export interface StationStatus {
  host: string;
  /** Null while it cannot listen, for the reason in `fault`. */
  port: number | null;
  fault: Text | null;
  /** Those that have started data transfer. */
  peers: string[];
  invalid: InForce['invalid'];
  /** In the order of the point list. A point of a device that the plan does not have is invalid by itself. */
  points: Pick<ServedValue, 'value' | 'isInvalid'>[];
  refusedCommands: Refusals;
  refusedPeers: Refusals;
}

/** One site's read-only station, from which a control system takes the set points that are in force. */
export class SiteStation {
  readonly settings: ZonedStation;
  /** Kept up to date by whoever keeps the station. */
  live: Live;
  private readonly openedMs: number;
  private server?: StationServer;
  private failure?: { code: string; steadyMs: number };
  private accompaniedMs: number;
  private labels?: Labels;
  private readonly refused: Record<'commandRefused' | 'peerRefused', Refusals> = {
    commandRefused: { count: 0, last: null },
    peerRefused: { count: 0, last: null },
  };
  private readonly notedMs = new Map<string, number>();
  private isNews = false;
  private told?: string;

  constructor(live: Live, settings: ZonedStation) {
    this.live = live;
    this.settings = settings;
    this.openedMs = this.accompaniedMs = live.steadyMs();
  }

  get status(): StationStatus {
    const { invalid, points } = this.now();
    return {
      host: this.settings.host,
      port: this.server?.port ?? null,
      fault: this.failure ? cannotListen(this.settings, this.failure.code) : null,
      peers: this.server?.peers() ?? [],
      invalid,
      points: points.map(({ value, isInvalid }) => ({ value, isInvalid })),
      refusedCommands: { ...this.refused.commandRefused },
      refusedPeers: { ...this.refused.peerRefused },
    };
  }

  /** Resolves to the system's error code if it cannot listen. */
  async listen(): Promise<string | undefined> {
    const { context, steadyMs } = this.live;
    if (this.server || steadyMs() - (this.failure?.steadyMs ?? -Infinity) < RETRY_MS) return this.failure?.code;
    try {
      this.server = await serveStation({
        ...this.settings,
        nowMs: context.nowMs,
        // The version goes last, so that whoever has the new version has its set points.
        values: () => this.now().points.toSorted((a, b) => Number(a.isVersion) - Number(b.isVersion)),
        onEvent: (event) => this.note(event),
      });
      this.failure = undefined;
    } catch (error) {
      this.failure = { code: codeOf(error), steadyMs: steadyMs() };
    }
    return this.failure?.code;
  }

  /** Sends what has changed, and keeps the alarm and the screens in step. */
  publish(): void {
    this.server?.publish();
    const { context, siteId, steadyMs } = this.live;
    if (!this.server || this.server.peers().length) this.accompaniedMs = steadyMs();
    const isAlone = steadyMs() - this.accompaniedMs >= ALONE_MS;
    const { unknown } = this.labelsNow();
    const told = `${this.failure?.code} ${isAlone} ${unknown}`;
    if (told !== this.told) {
      if (this.failure) raiseAlarm(context, siteId, notListening(cannotListen(this.settings, this.failure.code)));
      else if (isAlone) raiseAlarm(context, siteId, nobodyConnected(this.settings));
      else if (unknown.length) raiseAlarm(context, siteId, pointsUnknown(unknown));
      else clearAlarm(context, siteId, STATION_ALARM);
    } else if (!this.isNews) return;
    this.told = told;
    this.isNews = false;
    context.emit({ type: 'changed', subject: 'station', siteId });
  }

  async close(): Promise<void> {
    await this.server?.close();
    this.server = undefined;
  }

  /** Sockets call it, so it never throws: set points that cannot be read are invalid. */
  private now(): { invalid: InForce['invalid']; points: (ServedValue & { isVersion: boolean })[] } {
    let inForce: InForce = { invalid: 'unreadable', values: new Map() };
    const { live } = this;
    const heartbeat = Math.floor((live.steadyMs() - this.openedMs) / 1000) % HEARTBEAT_MODULUS;
    try {
      this.labelsNow();
      inForce = inForceNow(live);
    } catch {
      // The cycle meets the same fault, and reports it.
    }
    const points = this.settings.points.map(({ channel, address }, index) => {
      const label = this.labels?.ofPoints[index] ?? channel;
      const value = label === 'heartbeat' ? heartbeat : (inForce.values.get(label) ?? NaN);
      const isInvalid = Number.isNaN(value) || (inForce.invalid !== null && label !== 'heartbeat');
      return {
        address,
        kind: KINDS[label.split(':')[0]] ?? 'float',
        value: value || 0,
        isInvalid,
        isVersion: label === 'version',
      };
    });
    return { invalid: inForce.invalid, points };
  }

  private labelsNow(): Labels {
    const site = currentSite(this.live.context.db, this.live.siteId);
    if (this.labels?.site === site) return this.labels;
    const channels = orderChannelsOf(site);
    const given = this.settings.points.map(({ channel }) => channel);
    const found = given.map((label) => findOrderChannel(channels, label)?.label);
    const ofPoints = found.map((label, index) => label ?? given[index]);
    return (this.labels = { site, ofPoints, unknown: given.filter((_, index) => !found[index]) });
  }

  /** The same thing is told once an hour, since a peer that is refused keeps trying. */
  private note(event: StationEvent): void {
    const { context, siteId } = this.live;
    const timeMs = context.nowMs();
    const { type, ...details } = event;
    this.isNews = true;
    if (type === 'commandRefused' || type === 'peerRefused')
      this.refused[type] = { count: this.refused[type].count + 1, last: { ...details, timeMs } };
    for (const [key, notedMs] of this.notedMs) if (Math.abs(timeMs - notedMs) >= HOUR_MS) this.notedMs.delete(key);
    const key = JSON.stringify(event);
    if (this.notedMs.has(key) || this.notedMs.size >= MOST_NOTED) return;
    this.notedMs.set(key, timeMs);
    context.emit({ type: 'liveNote', siteId, note: eventNote(event) });
  }
}
