import { comparisonOf, replayableDays, type RangeRequest } from '../../src/engine/realtime/comparison.ts';
import type { BySchemes, Figures } from '../../src/engine/realtime/figures.ts';
import { replayDay } from '../../src/engine/realtime/replay.ts';
import { DEFAULT_GAMMA, SCHEMES } from '../../src/engine/realtime/scheme.ts';
import { checked, dayAhead, ERROR_CASES, SCORED_DAYS } from '../../test/validation/belgianActuals.ts';
import { sharedSite } from '../../test/validation/shared.ts';
import { englishSite, SUBSTATION, SUBSTATION_DAYS } from '../../test/validation/substationReplays.ts';
import { report } from '../support.ts';

type Inputs = Omit<RangeRequest, 'fromDay' | 'toDay'>;
type Target = { figure: string; value: string | number; target: string; met: boolean };
type TargetOf = (schemes: BySchemes<Figures>, dayCount: number) => Target;

const CLOCK = { nowMs: () => performance.now() };
const MAIN_SCHEMES = ['dayAheadUncapped', 'rolling', 'hindsight'] as const;
/** Days that hindsight holds with little to spare. */
const HARDEST_DAYS = ['2019-10-28', '2019-11-06', '2019-11-19'];

const percent = (share: number, digits: number): string => `${(100 * share).toFixed(digits)}%`;

const shareAtMost = (figure: string, share: number, most: number, digits: number): Target => ({
  figure,
  value: percent(share, digits),
  target: `≤ ${percent(most, 1)}`,
  met: share <= most,
});

const nearHindsight =
  (most: number): TargetOf =>
  ({ rolling }) =>
    shareAtMost('rolling above hindsight', rolling!.aboveHindsight!, most, 3);

const fewHours: TargetOf = ({ rolling, dayAheadUncapped }) =>
  shareAtMost('hours outside limits left', rolling!.hoursOutsideLimits / dayAheadUncapped!.hoursOutsideLimits, 0.25, 1);

/** For a few days, on which one quarter-hour moves a share by several points. */
const hoursAtMost =
  (most: number): TargetOf =>
  ({ rolling, dayAheadUncapped }) => ({
    figure: 'hours outside limits',
    value: rolling!.hoursOutsideLimits,
    target: `≤ ${most}, and fewer than uncorrected`,
    met: rolling!.hoursOutsideLimits <= most && rolling!.hoursOutsideLimits < dayAheadUncapped!.hoursOutsideLimits,
  });

const fewCorrections =
  (most: number): TargetOf =>
  ({ rolling }, dayCount) => {
    const mean = rolling!.correctionCount / dayCount;
    return { figure: 'corrections a day', value: mean.toFixed(1), target: `≤ ${most}`, met: mean <= most };
  };

const littleViolation: TargetOf = ({ rolling, dayAheadUncapped, hindsight }) => {
  const beyond = (figures?: Figures): number => figures!.voltageViolationPuHours - hindsight!.voltageViolationPuHours;
  return shareAtMost('voltage violation left', beyond(rolling) / beyond(dayAheadUncapped) || 0, 0.1, 1);
};

async function compare(title: string, inputs: Inputs, dates: string[], targets: TargetOf[]): Promise<void> {
  const days = [];
  for (const day of dates) days.push({ day, schemes: await replayDay({ ...inputs, day }, CLOCK) });
  const { schemes } = comparisonOf(inputs, days, []);
  report(
    `${title}, ${days.length} days: means a day, hours and violation in all`,
    Object.entries(schemes).map(([scheme, figures]) => ({
      scheme,
      cost: (figures.cost / days.length).toFixed(0),
      shortKwh: (figures.shortfallKwh! / days.length).toFixed(0),
      aboveHindsight: percent(figures.aboveHindsight!, 3),
      boughtMwh: (figures.boughtKwh / 1000 / days.length).toFixed(3),
      lossMwh: (figures.lossKwh / 1000 / days.length).toFixed(3),
      renewableUsed: percent(figures.renewableUtilisation, 2),
      lowestPu: figures.minVoltagePu.toFixed(4),
      lowestMeanPu: figures.lowestMeanVoltagePu.toFixed(4),
      meansBelow: figures.busesBelowLimit,
      hoursOutside: figures.hoursOutsideLimits,
      puHours: figures.voltageViolationPuHours.toFixed(4),
      corrections: (figures.correctionCount / days.length).toFixed(1),
    })),
  );
  const faults = days
    .flatMap((day) => Object.values(day.schemes))
    .reduce(
      (count, replay) => count + checked(inputs.site, inputs.actuals, replay).faults.length + replay.failureCount,
      0,
    );
  report('Targets', [
    { figure: 'checker faults and failed corrections', value: faults, target: '0', met: faults === 0 },
    ...targets.map((targetOf) => targetOf(schemes, days.length)),
  ]);
}

/** The days from July to December that can be held, and that an uncorrected plan does not hold. */
async function hardDays(inputs: Inputs): Promise<string[]> {
  const hard: string[] = [];
  for (const day of replayableDays({ ...inputs, fromDay: '2019-07-01', toDay: '2019-12-31' }).days) {
    const isHeldBy = async (scheme: 'dayAheadUncapped' | 'hindsight'): Promise<boolean> =>
      !(await replayDay({ ...inputs, day, schemes: [scheme] }, CLOCK))[scheme]!.hoursOutsideLimits;
    if (!(await isHeldBy('dayAheadUncapped')) && (await isHeldBy('hindsight'))) hard.push(day);
  }
  return hard;
}

async function onSubstation(): Promise<void> {
  const inputsOf = (name: string): Inputs => ({
    site: englishSite(name),
    ...SUBSTATION,
    schemes: MAIN_SCHEMES,
    gamma: DEFAULT_GAMMA,
  });
  const tight = inputsOf('england-tight');
  const targets = [nearHindsight(0.01), fewCorrections(8)];
  const everyScheme = { ...tight, schemes: SCHEMES };
  await compare('england-tight, hard days', everyScheme, await hardDays(tight), [fewHours, ...targets]);
  await compare('england-tight, the hardest', tight, HARDEST_DAYS, [hoursAtMost(2 * HARDEST_DAYS.length), ...targets]);
  for (const [name, ...own] of [
    ['england-reverse-flow', fewCorrections(8), littleViolation],
    ['ieee33', fewCorrections(4), hoursAtMost(1)],
  ] as const)
    await compare(`${name}, the substation`, inputsOf(name), SUBSTATION_DAYS, own);
}

/** The figures of docs/schemes.md. SITE names another reference site for Belgium alone, with no targets but the checker's. */
export async function run(): Promise<void> {
  if (!process.env.SITE) await onSubstation();
  const name = process.env.SITE ?? 'ieee33';
  for (const { errors, actuals, mostAbove } of ERROR_CASES) {
    const inputs = { site: sharedSite(name), dayAhead, actuals, schemes: SCHEMES, gamma: DEFAULT_GAMMA };
    const targets = name === 'ieee33' ? [nearHindsight(mostAbove), littleViolation, fewCorrections(4)] : [];
    await compare(`${name}, Belgium with ${errors} errors`, inputs, SCORED_DAYS, targets);
  }
}
