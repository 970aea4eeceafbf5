// IPOPT_PARTS=sites,park,batteries,release runs some of the tables. IPOPT_ROUNDS sets how often each pair is timed.
import { dayInBelgium, hardDay, problemOf, type Day } from '../../test/validation/days.ts';
import { ipoptPlan, type IpoptPlan } from '../../test/validation/ipopt.ts';
import { hasIpopt, NO_IPOPT } from '../../test/validation/ipoptPython.ts';
import { sharedJson, sharedSite } from '../../test/validation/shared.ts';
import { CONTINUOUS_DAYS, percent, timeApart, type Timing } from '../plans.ts';
import { RELEASE, withRelease } from '../release.ts';
import { median, report } from '../support.ts';

/** The two sides take turns, and a ratio is the median of the rounds' own, so a slow spell of the machine cancels. */
const ROUNDS = Number(process.env.IPOPT_ROUNDS) || 3;
const LEAST_SPEED_UP = { sites: 20, park: 10, batteries: 5, release: 4 };
const MOST_GROWTH = 6;
const DISCRETE_DAYS = {
  'discrete-weight-100': 'optimal',
  'discrete-weight-15min': 'optimal',
  'discrete-533-weight': 'optimal',
  'discrete-141-overloaded': 'violated',
};

interface Round {
  ours: Timing;
  peer?: IpoptPlan;
}

/** Undefined if a round has no figure. */
function medianOf<One>(rounds: One[], figure: (round: One) => number | undefined): number | undefined {
  const figures = rounds.flatMap((round) => figure(round) ?? []);
  return figures.length === rounds.length ? median(figures) : undefined;
}

async function besideIpopt(name: string, day: Day, runs: number, repeat: number, least: number) {
  const rounds: Round[] = [];
  while (rounds.length < ROUNDS)
    rounds.push({ ours: timeApart(problemOf(day), runs), peer: hasIpopt() ? await ipoptPlan(day, repeat) : undefined });
  const [{ ours, peer }] = rounds;
  const speedUp = medianOf(rounds, ({ ours, peer }) => peer && peer.solveMs / ours.warmMs);
  return {
    day: name,
    status: ours.status,
    'warm, ms': medianOf(rounds, ({ ours }) => ours.warmMs)?.toFixed(1),
    'Ipopt, ms': medianOf(rounds, ({ peer }) => peer?.solveMs)?.toFixed(0),
    'times as fast': speedUp?.toFixed(1),
    'cold, ms': medianOf(rounds, ({ ours }) => ours.coldMs)?.toFixed(0),
    "Ipopt's first, ms": medianOf(rounds, ({ peer }) => peer?.firstSolveMs)?.toFixed(0),
    'cold, times': medianOf(rounds, ({ ours, peer }) => peer && peer.firstSolveMs / ours.coldMs)?.toFixed(1),
    objective: ours.objective.toFixed(2),
    "Ipopt's": peer && (peer.status === 'feasible' ? peer.objective.toFixed(2) : 'unsolved'),
    gap: percent(ours.gap),
    met: speedUp && speedUp >= least && ours.status === 'optimal',
  };
}

async function sites(): Promise<void> {
  const least = LEAST_SPEED_UP.sites;
  const rows = [];
  for (const [name, date] of Object.entries(CONTINUOUS_DAYS))
    rows.push(await besideIpopt(`${name}, ${date}`, dayInBelgium(sharedSite(name), date), 81, 3, least));
  report(`24 hours, against Ipopt's solve alone. Target: optimal, and ${least} times as fast when warm`, rows);
}

async function park(): Promise<void> {
  const [site, least] = [sharedSite('industrial-park'), LEAST_SPEED_UP.park];
  const rows = [];
  for (const { day } of sharedJson('sites/optima-park.json'))
    rows.push(await besideIpopt(day, dayInBelgium(site, day), 81, 3, least));
  report(`The industrial park. Target: optimal, and ${least} times as fast when warm`, rows);
}

function growthOf(name: string) {
  const all = problemOf(hardDay(name));
  const quarter = { ...all, site: { ...all.site, storage: all.site.storage.filter((_, k) => k % 4 === 0) } };
  const rounds = Array.from({ length: ROUNDS }, () => ({ few: timeApart(quarter, 11), many: timeApart(all, 7) }));
  const ratio = median(rounds.map(({ few, many }) => many.warmMs / few.warmMs));
  return {
    day: name,
    batteries: `${quarter.site.storage.length} to ${all.site.storage.length}`,
    'from, ms': medianOf(rounds, ({ few }) => few.warmMs)?.toFixed(0),
    'to, ms': medianOf(rounds, ({ many }) => many.warmMs)?.toFixed(0),
    ratio: ratio.toFixed(1),
    met: ratio <= MOST_GROWTH && rounds.every(({ few, many }) => few.status === 'optimal' && many.status === 'optimal'),
  };
}

async function batteries(): Promise<void> {
  const [names, least] = [['batteries-200', 'batteries-300'], LEAST_SPEED_UP.batteries];
  const rows = [];
  for (const name of names) rows.push(await besideIpopt(name, hardDay(name), 7, 1, least));
  report(`Many batteries. Target: optimal, and ${least} times as fast when warm`, rows);
  report(`Every fourth battery against all, warm. Target: at most ${MOST_GROWTH} times the time`, names.map(growthOf));
}

function besideRelease(name: string, status: string, root: string | undefined) {
  const problem = problemOf(hardDay(name));
  // The release takes long, so only the first round goes on to a warm solve.
  const rounds = Array.from({ length: ROUNDS }, (_, round) => ({
    ours: timeApart(problem, round ? 1 : 2),
    old: root ? timeApart(problem, round ? 1 : 2, root) : undefined,
  }));
  const [{ ours, old }] = rounds;
  const speedUp = medianOf(rounds, ({ ours, old }) => old && old.coldMs / ours.coldMs);
  return {
    day: name,
    status: ours.status,
    'first, ms': medianOf(rounds, ({ ours }) => ours.coldMs)?.toFixed(0),
    "the release's": medianOf(rounds, ({ old }) => old?.coldMs)?.toFixed(0),
    'times as fast': speedUp?.toFixed(1),
    'second, ms': ours.warmMs.toFixed(0),
    "the release's second": old?.warmMs.toFixed(0),
    objective: ours.objective.toFixed(2),
    "the release's objective": old?.objective.toFixed(2),
    met: speedUp && speedUp >= LEAST_SPEED_UP.release && ours.status === status,
  };
}

function release(): void {
  const { version, commit } = RELEASE;
  withRelease((root) => {
    if (!root) console.log(`Not compared with release ${version}: git does not find its commit, ${commit}, here.`);
    report(
      `Discrete days, first solves in new processes. Target: ${LEAST_SPEED_UP.release} times as fast as release ${version}, ` +
        'and optimal where the day can hold',
      Object.entries(DISCRETE_DAYS).map(([name, status]) => besideRelease(name, status, root)),
    );
  });
}

const PARTS: Record<string, () => unknown> = { sites, park, batteries, release };

export async function run(): Promise<void> {
  if (!hasIpopt()) console.log(NO_IPOPT);
  for (const name of process.env.IPOPT_PARTS?.split(',') ?? Object.keys(PARTS)) {
    if (!(name in PARTS)) throw new Error(`There is no part "${name}". Choose from: ${Object.keys(PARTS).join(', ')}.`);
    await PARTS[name]();
  }
}
