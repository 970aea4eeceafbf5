import { checkInput } from '../../../engine/common/checkInput.ts';
import { clamp } from '../../../engine/common/numbers.ts';
import type { Text } from '../../../engine/common/text.ts';
import type { Profiles } from '../../../engine/series/profiles.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { readSetting, writeSetting } from '../../store/database.ts';
import { digestOf } from '../../store/sql.ts';
import { asStorageError } from '../../store/storageError.ts';
import type { StationFile } from '../../telemetry/iec104/stationFile.ts';
import { timeOn, type SimulatedClock } from '../../telemetry/simulatedClock.ts';
import { watchLimits } from '../alarms/alarmWatch.ts';
import { record, type Context } from '../core/context.ts';
import { openContext } from '../core/openContext.ts';
import { warmWorkers } from '../core/warmWorkers.ts';
import { saveWeather } from '../forecasts/weather.ts';
import { logActivity } from '../records/activityLog.ts';
import { startAutomaticBackups } from '../records/backups.ts';
import { startUpkeep } from '../records/upkeep.ts';
import { saveProfiles } from '../series/profiles.ts';
import { keepHeartbeat } from '../shifts/heartbeat.ts';
import { saveSiteByName } from '../sites/sites.ts';
import { stationsOf } from '../station/stations.ts';
import { saveFolders, type FolderChoice } from './folders.ts';
import { lockFolder, operatorOf } from './operator.ts';
import { liveSettingsSchema, type Live, type LiveSettings } from './settings.ts';
import { claimDataFolder } from './simulated.ts';

type NamedProfiles = { name: string; profiles: Profiles };

/** One for the site's corrections and one for tomorrow's plan. More would only hold memory. */
const THREADS = 2;

interface Unattended {
  dataDir: string;
  site: Site;
  forecast?: NamedProfiles;
  history?: NamedProfiles;
  weather?: NamedProfiles;
  folders: FolderChoice;
  settings: Partial<LiveSettings>;
  approves: NonNullable<Live['approves']>;
  clock?: SimulatedClock;
  /** Takes the place of the site's stored station, and is not stored. */
  station?: StationFile;
  onReady: (context: Context, siteId: number) => void;
}

/** Operates one site with no console, until it is closed. */
export async function operateUnattended(request: Unattended): Promise<{ close: () => Promise<void> }> {
  const { dataDir, site, forecast, history, weather, settings, approves, clock, station } = request;
  checkInput(liveSettingsSchema.partial(), settings, 'run');
  const { context, close } = openContext({ dataDir, nowMs: clock && (() => timeOn(clock)), threads: THREADS });
  try {
    lockFolder(context);
    logActivity(context);
    const notes: Text[] = [];
    const siteId = record(context, () => {
      claimDataFolder(context, clock !== undefined);
      const { id } = saveSiteByName(context, site);
      if (forecast && isNewFile(context, `live.${id}.firstForecast`, forecast))
        saveProfiles(context, { ...forecast, siteId: id, kind: 'forecast' });
      if (history && isNewFile(context, `live.${id}.firstHistory`, history))
        saveProfiles(context, { ...history, siteId: id, kind: 'actuals' });
      if (weather && isNewFile(context, `live.${id}.firstWeather`, weather))
        saveWeather(context, { ...weather, siteId: id });
      saveFolders(context, id, { ...request.folders, onRenamed: (note) => notes.push(note) });
      return id;
    });
    warmWorkers(context);
    const operator = operatorOf(context).open({ unattended: { siteId, settings, approves } });
    const stations = stationsOf(context).open({ siteId, station });
    await (station ? stations.listenOrRefuse(siteId, station) : stations.matchSettings());
    request.onReady(context, siteId);
    for (const note of notes) context.emit({ type: 'liveNote', siteId, note });
    if (!clock) keepHeartbeat(context);
    watchLimits(context);
    if (!clock) startAutomaticBackups(context);
    startUpkeep(context);
    const tickMs = clock && clamp(30_000 / clock.speed, 20, 250);
    operator.keepTicking(tickMs);
    stations.keepTicking(tickMs);
    return { close };
  } catch (error) {
    await close();
    throw asStorageError(error, dataDir);
  }
}

/** Started again with the same file, it must not undo a newer one that came through the watched folder. */
function isNewFile({ db }: Context, key: string, { profiles }: NamedProfiles): boolean {
  const { startMs, stepMinutes, columns } = profiles;
  const digest = digestOf(JSON.stringify([startMs, stepMinutes, columns]));
  if (readSetting(db, key) === digest) return false;
  writeSetting(db, key, digest);
  return true;
}
