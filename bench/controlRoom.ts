import { setTimeout } from 'node:timers/promises';
import { QUARTER_HOUR_MS } from '../src/engine/common/time.ts';
import { usualMeters } from '../src/engine/measurements/metering.ts';
import { orderChannelsOf } from '../src/engine/realtime/orderChannels.ts';
import { operatorOf } from '../src/main/service/live/operator.ts';
import { stationsOf } from '../src/main/service/station/stations.ts';
import { readMeasurements } from '../src/main/store/measurements.ts';
import { USUAL_PARAMETERS } from '../src/main/telemetry/iec104/parameters.ts';
import { SetPointReader } from '../src/main/telemetry/iec104/setPointReader.ts';
import { playStation } from '../src/main/telemetry/iec104/simulatedStation.ts';
import { Simulator } from '../src/main/telemetry/simulator.ts';
import { relayTo, type RelayFault } from '../test/support/iec104.ts';
import type { LiveRig } from '../test/support/liveRig.ts';

/** By quarter-hour of each day. The first falls together with one of Modbus. */
const faultAt = (quarter: number): RelayFault =>
  (({ 3: 'silent', 7: 'dropped', 10: 'garbled' }) as const)[Math.floor(quarter / 8)] ?? 'none';

/** False if it has not come true within some seconds. */
async function comesTrue(isTrue: () => boolean | Promise<boolean>): Promise<boolean> {
  for (const beganMs = performance.now(); !(await isTrue()); await setTimeout(2))
    if (performance.now() - beganMs > 5000) return false;
  return true;
}

/** Both IEC 104 ends of a rig: a station with the usual meters behind a link that breaks, and a control system. */
export async function connectControlRoom(rig: LiveRig) {
  const { site, siteId, actuals, clock } = rig;
  const nowMs = () => clock.nowMs;
  const channels = usualMeters(site).filter(({ isBasic }) => !isBasic);
  const simulator = new Simulator({ site, actuals, channels, outbox: rig.folders.outbox, nowMs });
  const meters = await playStation({
    channels,
    values: () => simulator.now().values,
    port: 0,
    timeZone: site.timeZone,
    nowMs,
  });
  const link = await relayTo(meters.port);
  const iec104 = [{ host: '127.0.0.1', port: link.port, t1: 0.5, points: meters.points }];
  await rig.service.call('live.configure', { siteId, changes: { readsIec104: true, iec104 } });

  const spare = await relayTo(0);
  await spare.close();
  const points = orderChannelsOf(site).map(({ label }, address) => ({ channel: label, address }));
  const served = { ...USUAL_PARAMETERS, port: spare.port, commonAddress: 1, points };
  await rig.service.call('station.configure', { siteId, settings: { ...served, isOn: true } });
  const follow = () =>
    new SetPointReader(site, { ...served, host: '127.0.0.1', allowedPeers: [] }, nowMs, () => undefined);
  let reader = follow();
  const tally = { quartersUnread: 0, quartersUnserved: 0 };

  return {
    tally,
    link,
    /** Before the rig's tick. The control system starts afresh once a day. */
    begin(quarter: number) {
      link.fault = faultAt(quarter);
      meters.publish();
      if (quarter !== 50) return;
      reader.close();
      reader = follow();
    },
    /** After it: the meters are stored if the link is sound, and the control system has the outbox's set points. */
    async check(day: string) {
      const { context } = rig.service;
      const source = () =>
        operatorOf(context)
          .cycleOf(siteId)
          ?.sources.find(({ name }) => name === 'iec104');
      const stored = () =>
        readMeasurements(context.db, siteId, clock.nowMs, clock.nowMs + QUARTER_HOUR_MS).filter(
          (one) => one.source === 'iec104',
        );
      const isRead = async () => {
        if (link.fault !== 'none') return source()?.link?.status.state === 'down';
        if (new Set(stored().map(({ quantity, name }) => quantity + name)).size === channels.length) return true;
        // A link that has just failed for the last time rests for up to a minute.
        if (source()?.link?.status.retryAtMs) clock.steadyMs += 60_000;
        return (await rig.tick(), false);
      };
      tally.quartersUnread += Number(!(await comesTrue(isRead)));

      await stationsOf(context).matchSettings();
      const { version, periods = [] } = rig.outbox(day) ?? {};
      const devices = Object.entries(periods.findLast(({ time }) => Date.parse(time) <= clock.nowMs)?.devices ?? {});
      const isServed = async () => {
        await stationsOf(context).tick();
        const taken = reader.ordersAt(clock.nowMs);
        return (
          taken !== undefined &&
          taken.version === version &&
          devices.every(
            ([id, { kw, kvar, isUncapped }]) =>
              taken.devices[id].kvar === Math.fround(kvar) && (isUncapped || taken.devices[id].kw === Math.fround(kw)),
          )
        );
      };
      tally.quartersUnserved += Number(!(await comesTrue(isServed)));
    },
    async close() {
      reader.close();
      await Promise.all([link.close(), meters.close()]);
    },
  };
}
