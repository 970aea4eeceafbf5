import { InputError } from '../../../engine/common/inputError.ts';
import { literal } from '../../../engine/common/text.ts';
import { listSites, readSiteSummary } from '../../store/sites.ts';
import { isGuarded, type StationFile } from '../../telemetry/iec104/stationFile.ts';
import { clearAlarm, raiseAlarm } from '../alarms/alarms.ts';
import { perService, tickEvery, type Context } from '../core/context.ts';
import { operatorOf } from '../live/operator.ts';
import { stationSettingsOf, stationSwitchesOf } from './settings.ts';
import { SiteStation, type StationStatus, type ZonedStation } from './siteStation.ts';
import { listenFault, STATION_ALARM, switchedOnElsewhere } from './wording.ts';

const TICK_MS = 250;
/** How often the settings are read, which the command line may have changed. */
const MATCH_MS = 2000;

/** For `run`: this site alone has a station, by default the one that is stored. */
interface Alone {
  siteId: number;
  station?: StationFile;
}

/** Keeps the station of each site that has it switched on. Like the outbox, it does not wait for live operation. */
class Stations {
  private readonly context: Context;
  private readonly stations = new Map<number, SiteStation>();
  private alone?: Alone;
  private isOpen = false;
  private matching = Promise.resolve();
  private matchedMs = -Infinity;

  constructor(context: Context) {
    this.context = context;
  }

  /** Call it only while holding the data folder's lock. */
  open(alone?: Alone): this {
    this.alone = alone;
    this.isOpen = true;
    this.context.onClose(async () => {
      this.isOpen = false;
      await this.matching;
      await Promise.all([...this.stations.values()].map((station) => station.close()));
      this.stations.clear();
    });
    return this;
  }

  /** A station that the command line has just named must not fail in silence. */
  async listenOrRefuse(siteId: number, station: StationFile): Promise<void> {
    const opened = new SiteStation(operatorOf(this.context).liveOf(siteId), this.withZone(siteId, station));
    const code = await opened.listen();
    if (!code) return void this.stations.set(siteId, opened);
    const [cause, cure] = listenFault(station, code);
    throw new InputError({ code: 'station.cannotListen', place: literal('--serve-104'), cause, cure });
  }

  keepTicking(everyMs = TICK_MS): void {
    tickEvery(this.context, everyMs, () => this.tick(), 'A station failed.');
  }

  async tick(): Promise<void> {
    if (performance.now() - this.matchedMs >= MATCH_MS) await this.matchSettings();
    if (this.isOpen) for (const station of this.stations.values()) station.publish();
  }

  statusOf(siteId: number): StationStatus | null {
    return this.stations.get(siteId)?.status ?? null;
  }

  /** Opens, reopens and closes the stations as their settings say. */
  matchSettings(): Promise<void> {
    this.matchedMs = performance.now();
    const matched = this.matching.then(async () => {
      if (!this.isOpen) return;
      const switches = stationSwitchesOf(this.context);
      for (const { id, isArchived } of listSites(this.context.db)) {
        const { isOn = false, isElsewhere = false } = isArchived ? {} : (switches.get(id) ?? {});
        const wanted = this.wantedBy(id, isOn);
        await this.match(id, wanted && this.withZone(id, wanted));
        if (wanted) continue;
        if (isElsewhere) raiseAlarm(this.context, id, switchedOnElsewhere());
        else clearAlarm(this.context, id, STATION_ALARM);
      }
    });
    this.matching = matched.catch(() => undefined);
    return matched;
  }

  private withZone(siteId: number, station: StationFile): ZonedStation {
    return { ...station, timeZone: station.timeZone ?? readSiteSummary(this.context.db, siteId).timeZone };
  }

  private wantedBy(siteId: number, isOn: boolean): StationFile | undefined {
    if (this.alone && this.alone.siteId !== siteId) return undefined;
    if (this.alone?.station || !isOn) return this.alone?.station;
    const stored = stationSettingsOf(this.context, siteId);
    return stored.isOn && isGuarded(stored) ? stored : undefined;
  }

  private async match(siteId: number, wanted: ZonedStation | undefined): Promise<void> {
    let station = this.stations.get(siteId);
    if (station && JSON.stringify(station.settings) !== JSON.stringify(wanted)) {
      this.stations.delete(siteId);
      await station.close();
      station = undefined;
      this.context.emit({ type: 'changed', subject: 'station', siteId });
    }
    if (!wanted) return;
    const live = operatorOf(this.context).liveOf(siteId);
    station ??= new SiteStation(live, wanted);
    station.live = live;
    await station.listen();
    this.stations.set(siteId, station);
  }
}

export const stationsOf = perService((context) => new Stations(context));

export function startStations(context: Context): void {
  stationsOf(context).open().keepTicking();
}
