import { comparisonOf } from '../../src/engine/realtime/comparison.ts';
import { replayDay } from '../../src/engine/realtime/replay.ts';
import { DEFAULT_GAMMA, SCHEMES } from '../../src/engine/realtime/scheme.ts';
import { checked, dayAhead, ERROR_CASES, SCORED_DAYS } from '../../test/validation/belgianActuals.ts';
import { sharedSite } from '../../test/validation/shared.ts';
import { report } from '../support.ts';

const percent = (share: number, digits: number): string => `${(100 * share).toFixed(digits)}%`;

/** The figures of docs/schemes.md. SITE names another reference site, for which there are no targets but the checker's. */
export async function run(): Promise<void> {
  const name = process.env.SITE ?? 'ieee33';
  const site = sharedSite(name);
  for (const { errors, actuals, mostAbove } of ERROR_CASES) {
    const inputs = { site, dayAhead, actuals, schemes: SCHEMES, gamma: DEFAULT_GAMMA };
    const days = [];
    for (const day of SCORED_DAYS)
      days.push({ day, schemes: await replayDay({ ...inputs, day }, { nowMs: () => performance.now() }) });
    const { schemes } = comparisonOf(inputs, days, []);
    report(
      `${name}, ${days.length} days, ${errors} errors: means a day, hours and violation in all`,
      Object.entries(schemes).map(([scheme, figures]) => ({
        scheme,
        cost: (figures.cost / days.length).toFixed(0),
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
    const replays = days.flatMap((day) => Object.values(day.schemes));
    const faults = replays.reduce(
      (count, replay) => count + checked(site, actuals, replay).faults.length + replay.failureCount,
      0,
    );
    const floor = schemes.hindsight!.voltageViolationPuHours;
    const removed =
      1 -
      (schemes.rolling!.voltageViolationPuHours - floor) / (schemes.dayAheadUncapped!.voltageViolationPuHours - floor);
    const above = schemes.rolling!.aboveHindsight!;
    const targets = [
      {
        figure: 'rolling above hindsight',
        value: percent(above, 3),
        target: `≤ ${percent(mostAbove, 1)}`,
        met: above <= mostAbove,
      },
      { figure: 'violation removed', value: percent(removed, 1), target: '≥ 90%', met: removed >= 0.9 },
    ];
    report('Targets', [
      { figure: 'checker faults and failed corrections', value: faults, target: '0', met: faults === 0 },
      ...(name === 'ieee33' ? targets : []),
    ]);
  }
}
