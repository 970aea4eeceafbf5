import { sum } from '../../../engine/common/numbers.ts';
import { branchName } from '../../../engine/common/text.ts';
import type { SiteChannel } from '../../../engine/measurements/channels.ts';
import { isPossible } from '../../../engine/measurements/quality.ts';
import { columnsOf } from '../../../engine/site/columns.ts';
import { DEAD_PU, valueOf, type Moment } from '../../../engine/watch/moment.ts';
import type { Observation } from '../../../engine/watch/observation.ts';

/** A load this far from its forecast, as a share of that, is more often a slip of the hand than real. */
const LOAD_SHARE = 0.4;
/** Likewise in pu, for a charge, a voltage, and the output of PV or wind. */
const FAR_PU = { soc: 0.25, voltage: 0.1, output: 0.5 };
/** A power below this share of the feeder's load is too small to judge a scale or a sign by. */
const SMALL_SHARE = 0.01;
/** A misplaced point, a fraction for a percentage, the wrong prefix, or the wrong sign. */
const SLIPS = [10, 100, 1000, 0.1, 0.01, 0.001, -1];

/** What a channel should read, by the measurements so far, or else by the plan and the forecast. */
function expectedOf({ quantity, name }: SiteChannel, moment: Moment, { estimate }: Observation): number | undefined {
  if (quantity === 'profile') return moment.forecast[name];
  if (quantity === 'soc') return valueOf(moment, 'soc', name) ?? moment.state.soc?.[name];
  // With no plan and no meter, the estimate is only the nominal load.
  const isKnown = !estimate.isCollapsed && (moment.orders !== undefined || estimate.used.length > 0);
  if (!isKnown) return quantity === 'voltage' ? moment.site.grid.voltagePu : undefined;
  const bus = estimate.buses.find(({ id }) => String(id) === name);
  const branch = estimate.branches.find(({ index }) => branchName(moment.site.network.branches[index]) === name);
  const kv = moment.site.network.buses.find(({ id }) => id === branch?.from)?.kv;
  const figures: Partial<Record<SiteChannel['quantity'], number>> = {
    gridKw: estimate.gridKw,
    gridKvar: estimate.gridKvar,
    voltage: bus?.voltagePu,
    loadKw: bus?.loadKw,
    loadKvar: bus?.loadKvar,
    kw: estimate.devices[name]?.kw,
    kvar: estimate.devices[name]?.kvar,
    flowKw: branch?.kw,
    flowKvar: branch?.kvar,
    amps: branch && kv && branch.kva / (Math.sqrt(3) * kv),
  };
  return figures[quantity];
}

/** The value that one slip of the hand would have turned into this one, if that is near what is expected. */
export function likelyMeant(channel: SiteChannel, value: number, expected: number): number | undefined {
  // A charge of 1% or less is a fraction typed for a percentage, however far that is from the plan.
  if (channel.quantity === 'soc' && value > 0 && value <= 0.01 && expected > 5 * value) return 100 * value;
  const withinShare = channel.quantity === 'voltage' ? FAR_PU.voltage : LOAD_SHARE;
  return SLIPS.map((factor) => factor * value).find(
    (meant) => meant && isPossible(channel, meant) && Math.abs(meant - expected) <= withinShare * Math.abs(expected),
  );
}

function isFar(channel: SiteChannel, value: number, expected: number, { site }: Moment): boolean {
  const off = Math.abs(value - expected);
  const isSlip = likelyMeant(channel, value, expected) !== undefined;
  if (channel.quantity === 'voltage') return value >= DEAD_PU ? off > FAR_PU.voltage : isSlip;
  if (channel.quantity === 'soc') return isSlip || off > FAR_PU.soc;
  if (channel.quantity === 'profile') {
    const isLoad = columnsOf(site).some(({ name, kind }) => name === channel.name && kind === 'load');
    return isLoad ? off > LOAD_SHARE * expected : off > FAR_PU.output || (isSlip && off > FAR_PU.output / 5);
  }
  const loadKw = sum(site.network.buses.map((bus) => bus.loadKw));
  if (channel.quantity === 'amps') return isSlip;
  return off > LOAD_SHARE * loadKw || (isSlip && off > SMALL_SHARE * loadKw);
}

/** What is expected of a channel, if the value is far from it. */
export function expectedInstead(
  channel: SiteChannel,
  value: number,
  moment: Moment,
  observation: Observation,
): number | undefined {
  const expected = expectedOf(channel, moment, observation);
  return expected !== undefined && isFar(channel, value, expected, moment) ? expected : undefined;
}
