import type { Place } from '../../../engine/alarms/condition.ts';
import type { Estimate } from '../../../engine/estimation/estimate.ts';
import type { Switches } from '../../../engine/estimation/graph.ts';
import { channelKey, endOf } from '../../../engine/measurements/measurement.ts';
import { meterFaultOf, type MeterFault } from '../../../engine/watch/moment.ts';
import { redrawnBranches } from '../../../engine/watch/redrawnBranches.ts';
import { placeOfChannel } from '../../../engine/watch/places.ts';
import { currentSite } from '../../store/sites.ts';
import { idInput, operation } from '../core/operation.ts';
import { operatorOf } from './operator.ts';
import { runningDays, type Doubts } from './presentState.ts';
import type { Live } from './settings.ts';
import { standingOf, type Standing } from './standing.ts';
import { liveStatusOf, type ChannelStatus } from './status.ts';
import { sightIfAny, type Sight } from './watch.ts';

export interface MeterNow {
  label: string;
  /** Null for a profile column. */
  place: Place | null;
  /** Its last reading, in the channel's stored unit. */
  value: number | null;
  readMs: number | null;
  /** `ignore` is the operator's word that it is faulty. A `stale` one is overdue, or too old for the estimate. */
  state: 'good' | 'suspect' | 'ignore' | 'stale' | MeterFault;
}

/** The Overview's own figures, with what it takes to draw them. */
export interface FeederNow extends Pick<Standing, 'nowMs' | 'active' | 'now' | 'alarms' | 'devicesOut'> {
  /** Null unless `now` is measured. */
  estimate: Estimate | null;
  /** The positions that are taken to differ from the site's, and what they cut off. They outlast the other readings. */
  switches: Switches;
  unfedBuses: number[];
  /** The branches whose state differs between the site and the tree to draw, by their place in the site. */
  redrawn: number[];
  meters: MeterNow[];
}

function stateOf(channel: ChannelStatus, doubts: Doubts, sight: Sight | undefined): MeterNow['state'] {
  const { label, quantity, accuracy, last, isStale, isChargeFrozen } = channel;
  const doubt = doubts.meters.find((one) => one.channel === label);
  if (doubt && doubt.verdict !== 'trust') return doubt.verdict ?? 'suspect';
  if (isChargeFrozen) return 'frozen';
  const key = channelKey(channel);
  const reading = sight?.moment.latest.get(key);
  const { quality } = sight?.moment.faulty.get(key) ?? reading ?? last ?? {};
  const fault = quality && meterFaultOf(quality);
  if (fault) return fault;
  if (isStale) return 'stale';
  // A switch stays as it was read. What a meter read before a switch moved is of another network.
  if (quantity === 'closed') return 'good';
  return reading && !(accuracy && endOf(reading) < (sight?.memory.switchedMs ?? 0)) ? 'good' : 'stale';
}

function metersOf({ context, siteId }: Live, doubts: Doubts, sight: Sight | undefined): MeterNow[] {
  const site = currentSite(context.db, siteId);
  return liveStatusOf(context, siteId)
    .channels.filter(({ last, isStale, quantity }) => last || (isStale && quantity !== 'profile'))
    .map((channel) => {
      const { label, good, last } = channel;
      const state = stateOf(channel, doubts, sight);
      const shown = ['frozen', 'notANumber', 'outOfRange', 'flagged'].includes(state) ? last : (good ?? last);
      const place = placeOfChannel(site, channel) ?? null;
      return { label, place, value: shown?.value ?? null, readMs: shown && endOf(shown), state };
    });
}

function feederNowOf(live: Live): FeederNow {
  const [today] = runningDays(live.context, live.siteId);
  const { nowMs, active, now, alarms, devicesOut, doubts } = standingOf(live, today);
  const sight = sightIfAny(live);
  const estimate = sight?.observation.estimate;
  return {
    nowMs,
    active,
    now,
    alarms,
    devicesOut,
    estimate: estimate && now?.source === 'measured' ? estimate : null,
    switches: estimate?.switches ?? {},
    unfedBuses: estimate?.unfedBuses ?? [],
    redrawn: sight ? redrawnBranches(sight.moment.site, sight.observation.estimate.switches) : [],
    meters: metersOf(live, doubts, sight),
  };
}

export const feederNowOperations = {
  'live.feeder': operation({ siteId: idInput }, (context, { siteId }) =>
    feederNowOf(operatorOf(context).liveOf(siteId)),
  ),
};
