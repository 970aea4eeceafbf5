// SWEEP_DAYS=12,40-60 runs those days alone. SWEEP_FILES=FOLDER also writes each day's site and profiles there.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { problemOf, writeDay } from '../../test/validation/days.ts';
import { hasIpopt, NO_IPOPT } from '../../test/validation/ipoptPython.ts';
import { dayNumbers, SWEEP_DAYS, sweepDay, type SweepDay } from '../../test/validation/sweep/draw.ts';
import {
  checkerFaultsOf,
  compareWithIpopt,
  LEAST_PROVED_SHARE,
  MOST_BEHIND_IPOPT,
  PROVED_GAP,
  provedGapOf,
  stallsOf,
  type Comparison,
} from '../../test/validation/sweep/judge.ts';
import { percent, timedPlan } from '../plans.ts';
import { median, report } from '../support.ts';

/** A search that needs longer counts as a stall. */
const TIME_LIMIT_MS = 60_000;

interface Outcome extends Pick<SweepDay, 'number' | 'name' | 'tags'> {
  holds: boolean;
  gap: number;
  hasWastePenalty?: boolean;
  isRatingBinding?: boolean;
  solveMs: number;
  faults: string[];
  stalls: string[];
  ipopt?: Comparison;
}

const canHold = ({ holds, ipopt }: Outcome): boolean => holds || Boolean(ipopt);
const isProved = ({ gap }: Outcome): boolean => gap <= PROVED_GAP;

const complaintsOf = (outcome: Outcome): string[] => [
  ...outcome.faults.slice(0, 2),
  ...outcome.stalls,
  ...(outcome.ipopt?.faults ?? []),
  ...(outcome.holds && !isProved(outcome) && outcome.gap < Infinity ? [`has a gap of ${percent(outcome.gap)}`] : []),
];

async function judge(day: SweepDay, onPlanned: () => void): Promise<Outcome> {
  const { number, name, tags } = day;
  const startMs = performance.now();
  const schedule = await timedPlan(problemOf(day), { timeLimitMs: TIME_LIMIT_MS }).catch(String);
  const solveMs = performance.now() - startMs;
  onPlanned();
  if (typeof schedule === 'string')
    return { number, name, tags, solveMs, holds: false, gap: Infinity, faults: [], stalls: [schedule] };
  return {
    number,
    name,
    tags,
    solveMs,
    holds: schedule.status !== 'violated',
    gap: provedGapOf(schedule),
    hasWastePenalty: Boolean(schedule.wastePenalty),
    isRatingBinding: schedule.bindingLimits?.some(({ kind }) => kind === 'branch'),
    faults: checkerFaultsOf(day, schedule),
    stalls: stallsOf(day, schedule),
    ipopt: hasIpopt() ? await compareWithIpopt(day, schedule) : undefined,
  };
}

/** One day is planned at a time, while Ipopt works on earlier ones. */
async function judgeAll(numbers: number[]): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  const queue = numbers.values();
  let turn = Promise.resolve(undefined);
  async function work(): Promise<void> {
    for (const number of queue) {
      const [before, planned] = [turn, Promise.withResolvers<undefined>()];
      turn = planned.promise;
      await before;
      const day = sweepDay(number);
      if (process.env.SWEEP_FILES) writeDay(day, join(process.env.SWEEP_FILES, `${number}`));
      const outcome = await judge(day, () => planned.resolve(undefined));
      const complaints = complaintsOf(outcome);
      if (complaints.length || numbers.length <= 30)
        console.log(
          `${day.name}, ${outcome.solveMs.toFixed(0)} ms: ${complaints.join('; ') || (outcome.holds ? 'proved' : 'violated')}`,
        );
      outcomes.push(outcome);
    }
  }
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return outcomes.sort((a, b) => a.number - b.number);
}

function rowOf(days: string, outcomes: Outcome[]) {
  const count = (test: (outcome: Outcome) => unknown): number => outcomes.filter(test).length;
  const behind = outcomes.flatMap(({ ipopt }) => ipopt?.behind ?? []);
  const slowest = outcomes.reduce((a, b) => (b.solveMs > a.solveMs ? b : a));
  return {
    days,
    count: outcomes.length,
    'can hold': count(canHold),
    proved: count(isProved),
    'rating binds': count(({ isRatingBinding }) => isRatingBinding),
    'waste penalty': count(({ hasWastePenalty }) => hasWastePenalty),
    'checker faults': count(({ faults }) => faults.length),
    stalls: count(({ stalls }) => stalls.length),
    ...(hasIpopt() && {
      'lost to Ipopt': count(({ ipopt }) => ipopt?.faults.length),
      'most behind': behind.length ? `${percent(Math.max(0, ...behind))} of ${behind.length}` : '',
    }),
    'median ms': median(outcomes.map(({ solveMs }) => solveMs)).toFixed(0),
    slowest: `${slowest.solveMs.toFixed(0)} (day ${slowest.number})`,
  };
}

export async function run(): Promise<void> {
  if (!hasIpopt()) console.log(NO_IPOPT);
  const outcomes = await judgeAll(dayNumbers(process.env.SWEEP_DAYS || `1-${SWEEP_DAYS}`));
  const tags = [...new Set(outcomes.flatMap((outcome) => outcome.tags))].sort();
  const all = rowOf('all', outcomes);
  const isFaultless = !all['checker faults'] && !all.stalls && !all['lost to Ipopt'];
  report(
    `Seeded days. Target: no checker fault, no stall, ${100 * LEAST_PROVED_SHARE}% of those that can hold proved within ` +
      `${100 * PROVED_GAP}%, and never behind Ipopt by over ${100 * MOST_BEHIND_IPOPT}% of turnover`,
    [
      ...tags.map((tag) =>
        rowOf(
          tag,
          outcomes.filter((outcome) => outcome.tags.includes(tag)),
        ),
      ),
      { ...all, met: isFaultless && all.proved >= LEAST_PROVED_SHARE * all['can hold'] },
    ],
  );
  const failing = outcomes.filter((outcome) => complaintsOf(outcome).length).map(({ number }) => number);
  if (failing.length) console.log(`\nTo run the days listed above alone: SWEEP_DAYS=${failing} npm run bench -- sweep`);
}
