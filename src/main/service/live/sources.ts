import type { Text } from '../../../engine/common/text.ts';
import { MINUTE_MS } from '../../../engine/common/time.ts';
import { channelsOf, findChannel, mention, type SiteChannel } from '../../../engine/measurements/channels.ts';
import { channelKey, endOf, isSourceFlag, type Measurement } from '../../../engine/measurements/measurement.ts';
import { latestMeasurements } from '../../store/measurements.ts';
import { currentSite } from '../../store/sites.ts';
import { FolderSource } from '../../telemetry/folder/folderSource.ts';
import { Iec104Source } from '../../telemetry/iec104/iec104Source.ts';
import { modbusSources } from '../../telemetry/modbus/modbusSource.ts';
import type { TelemetrySource } from '../../telemetry/source.ts';
import type { Flagged } from './conditions.ts';
import { intakeOf } from './intake.ts';
import type { Live } from './settings.ts';
import { fileRecordsOf } from './watchedFiles.ts';

/** The telemetry sources that a site's settings ask for. A new protocol is listed here. */
export function telemetryOf(live: Live): TelemetrySource[] {
  const intake = intakeOf(live);
  const { readsIec104, iec104 } = live.settings;
  const { timeZone } = currentSite(live.context.db, live.siteId);
  return [
    new FolderSource(intake, fileRecordsOf(live)),
    ...modbusSources(intake, live.settings),
    ...(readsIec104 ? iec104.map((link) => new Iec104Source(intake, link, timeZone)) : []),
  ];
}

/** The channels that links of different protocols are set up to give. Each protocol checks its own links. */
export function mappedTwice(sources: TelemetrySource[], channels: SiteChannel[]): string[] {
  const mapped = sources.flatMap(({ name, labels = [] }) =>
    labels.map((label) => ({ name, channel: findChannel(channels, label) })),
  );
  return [...Map.groupBy(mapped, ({ channel }) => channel)].flatMap(([channel, own]) =>
    channel && own.some(({ name }) => name !== own[0].name) ? channel.label : [],
  );
}

export interface Freshness {
  channel: SiteChannel;
  good?: Measurement;
  /** It is expected if a source is set up to give it, or has been giving it. With no meters, load, PV and wind always are. */
  isStale: boolean;
  /** Its last good value came from a source that reports a period after its end. */
  isDelayed: boolean;
}

/** The basic channels, and the meters that are mapped or were read in the last day. A running cycle lends its `sources`. */
export function freshnessOf(live: Live, withFlagged: Measurement[] = [], sources = telemetryOf(live)): Freshness[] {
  const { context, siteId, settings } = live;
  const { db } = context;
  const nowMs = context.nowMs();
  const channels = channelsOf(currentSite(db, siteId));
  const latest = new Map(latestMeasurements(db, siteId, nowMs).map((one) => [channelKey(one), one]));
  const mapped = new Set(sources.flatMap(({ labels = [] }) => labels.map((label) => findChannel(channels, label))));
  const read = new Set([...latest.keys(), ...withFlagged.map(channelKey)]);
  const known = channels.filter((channel) => channel.isBasic || mapped.has(channel) || read.has(channelKey(channel)));
  const hasMeters = known.some(
    (one) => !one.isBasic && one.accuracy && (mapped.has(one) || latest.has(channelKey(one))),
  );
  return known.map((channel) => {
    const good = latest.get(channelKey(channel));
    const source = sources.find(({ name }) => name === good?.source);
    const isExpected =
      (channel.quantity === 'profile' && !hasMeters) || mapped.has(channel) || (source !== undefined && !source.labels);
    const isOld = !good || nowMs - endOf(good) > settings.staleAfterMinutes * MINUTE_MS;
    return { channel, good, isStale: isExpected && isOld, isDelayed: source?.isDelayed ?? false };
  });
}

/** Of these stale channels, those whose source still gives values and flags them itself. */
export function flaggedOf({ context, siteId, settings }: Live, stale: SiteChannel[]): Flagged {
  const nowMs = context.nowMs();
  const latest = new Map(latestMeasurements(context.db, siteId, nowMs, true).map((one) => [channelKey(one), one]));
  const those = (isMeant: (last: Measurement) => boolean): Text | undefined => {
    const labels = stale.flatMap((channel) => {
      const last = latest.get(channelKey(channel));
      return last && nowMs - endOf(last) <= settings.staleAfterMinutes * MINUTE_MS && isMeant(last)
        ? channel.label
        : [];
    });
    return labels.length ? mention(stale, labels) : undefined;
  };
  return {
    all: those(({ quality }) => isSourceFlag(quality)),
    notAvailable: those(({ quality, source }) => quality === 'notAvailable' && source === 'modbus'),
  };
}
