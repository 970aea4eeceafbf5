import { dayOf, QUARTER_HOUR_MS } from '../../src/engine/common/time.ts';
import { usualMeters } from '../../src/engine/measurements/metering.ts';
import { syntheticProfiles } from '../../src/engine/series/synthetic.ts';
import type { Service } from '../../src/main/service/service.ts';
import type { Mishap } from '../../src/engine/measurements/trainingDay.ts';
import { Simulator } from '../../src/main/telemetry/simulator.ts';
import { DAY, OPERATOR } from './shift.ts';

/** Plans `DAY` and approves it. */
export async function activatePlan(service: Service, siteId: number): Promise<void> {
  const { id } = await service.call('plans.create', { siteId, day: DAY, forecast: 'synthetic' });
  await service.call('schedules.approve', { scheduleId: id, operator: OPERATOR });
}

/** What the usual meters read now, on a feeder that follows the active plan and has kept to its forecast until now. */
export async function meterReadings(
  service: Service,
  siteId: number,
  mishap?: Mishap & { levels?: Record<string, number> },
): Promise<Record<string, number>> {
  const { site } = await service.call('sites.get', { siteId });
  const { outbox } = (await service.call('live.status', { siteId })).folders;
  const { nowMs } = service.context;
  const channels = usualMeters(site);
  const actuals = syntheticProfiles(site, DAY, dayOf(nowMs(), site.timeZone), 'forecast');
  const sample = Math.floor((nowMs() - actuals.startMs) / QUARTER_HOUR_MS);
  for (const [name, level] of Object.entries(mishap?.levels ?? {})) actuals.columns[name][sample] = level;
  const isNow = (timeMs: number) => nowMs() - timeMs < QUARTER_HOUR_MS;
  const mishapAt = (timeMs: number) => (isNow(timeMs) ? mishap : undefined);
  const { values } = new Simulator({ site, actuals, outbox, nowMs, channels, mishapAt }, actuals.startMs).now();
  return Object.fromEntries(channels.map(({ label }, i) => [label, values[i]]));
}

export async function enter(service: Service, siteId: number, readings: Record<string, number>): Promise<void> {
  const values = Object.entries(readings).map(([channel, value]) => ({ channel, value }));
  await service.call('live.enter', { siteId, values });
}
