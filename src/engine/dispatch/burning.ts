import { text } from '../common/text.ts';
import { Feeder } from '../network/feeder.ts';
import type { Envelope } from './envelope.ts';
import { withLeastLoss } from './exact/leastLoss.ts';
import { figure } from './explain/facts.ts';
import type { Problem } from './problem.ts';
import { clockOf, type Fallback, type Period } from './schedule.ts';

/** Reactive power counts as burning energy where it adds this much to the losses: in kW, and as a share. */
const LEAST_KW = 0.5;
const LEAST_SHARE = 0.02;

/** Says where a plan heats the lines for the sake of a limit, against the same plan with the Q of least loss. */
export function burningOf(
  problem: Problem,
  envelope: Envelope,
  periods: Period[],
  mayBurn: boolean[] = [],
): Fallback | undefined {
  const leanest = mayBurn.includes(true) && withLeastLoss(problem, envelope, periods);
  if (!leanest) return undefined;
  const feeder = new Feeder(problem);
  const burnt = periods.flatMap(({ time, lossKw }, t) => {
    const kw = mayBurn[t] && feeder.run(t, leanest[t]) ? lossKw - feeder.flow.lossKw : 0;
    return kw > Math.max(LEAST_KW, LEAST_SHARE * lossKw) ? [{ time, kw }] : [];
  });
  if (!burnt.length) return undefined;
  const kwh = figure((burnt.reduce((total, { kw }) => total + kw, 0) * problem.horizon.stepMinutes) / 60);
  const mostKw = figure(Math.ceil(Math.max(...burnt.map(({ kw }) => kw))));
  const from = clockOf(burnt[0].time);
  return {
    kind: 'burnsEnergy',
    times: burnt.map(({ time }) => time),
    text: text(
      `More is fed in than the limits can take, first at ${from}, so reactive power burns about ${kwh} kWh in the lines, at up to ${mostKw} kW. To end that, feed in that much less or raise the limit by as much, on top of any remedy.`,
      `从 ${from} 起，注入功率超过限值所能承受，因此靠无功在线路上消耗约 ${kwh} kWh，最大 ${mostKw} kW。要避免这种消耗，须在其他处理措施之外，再减少同样多的注入功率，或把限值放宽同样多。`,
    ),
  };
}
