import type { CostTerms } from '../../../engine/dispatch/schedule.ts';
import type { BySchemes, Figures } from '../../../engine/realtime/figures.ts';
import type { Replay } from '../../../engine/realtime/replay.ts';
import { printLines, printTable } from './output.ts';
import { COST_NAMES } from './printSchedule.ts';

const percent = (share: number, digits: number): string => `${(100 * share).toFixed(digits)}%`;

export function printFigures(schemes: BySchemes<Figures>, currency: string): void {
  const all = Object.values(schemes);
  const row = (label: string, cell: (figures: Figures) => string | number): (string | number)[] => [
    label,
    ...all.map(cell),
  ];
  const terms = (Object.keys(COST_NAMES) as (keyof CostTerms)[]).filter((term) =>
    all.some(({ costTerms }) => Math.abs(costTerms[term]) >= 0.005),
  );
  printTable(
    ['', ...Object.keys(schemes)],
    [
      row(`Cost (${currency})`, ({ cost }) => cost.toFixed(2)),
      ...terms.map((term) => row(`  ${COST_NAMES[term].toLowerCase()}`, ({ costTerms }) => costTerms[term].toFixed(2))),
      row('Objective', ({ objective }) => objective.toFixed(2)),
      row('Storage shortfall (kWh)', ({ shortfallKwh = 0 }) => shortfallKwh.toFixed(0)),
      row(`  priced at (${currency})`, ({ shortfallCost = 0 }) => shortfallCost.toFixed(2)),
      ...(schemes.hindsight
        ? [row('Both, above hindsight', ({ aboveHindsight = 0 }) => percent(aboveHindsight, 3))]
        : []),
      row('Energy bought (kWh)', ({ boughtKwh }) => boughtKwh.toFixed(0)),
      row('Losses (kWh)', ({ lossKwh }) => lossKwh.toFixed(0)),
      row('Renewable energy used', ({ renewableUtilisation }) => percent(renewableUtilisation, 2)),
      row('Lowest voltage (pu)', ({ minVoltagePu }) => minVoltagePu.toFixed(4)),
      row('Highest voltage (pu)', ({ maxVoltagePu }) => maxVoltagePu.toFixed(4)),
      row('Lowest bus mean (pu)', ({ lowestMeanVoltagePu }) => lowestMeanVoltagePu.toFixed(4)),
      row('Bus means below the limit', ({ busesBelowLimit }) => busesBelowLimit),
      row('Outside limits (h)', ({ hoursOutsideLimits }) => hoursOutsideLimits.toFixed(2)),
      row('Voltage violation (pu h)', ({ voltageViolationPuHours }) => voltageViolationPuHours.toFixed(4)),
      row('Corrections', ({ correctionCount }) => correctionCount),
      row('Failed corrections', ({ failureCount }) => failureCount),
    ],
  );
}

const CAUSES = {
  deviation: 'above γ',
  renewal: 'new site or forecast',
  limitAtRisk: 'limit at risk',
  limitBroken: 'limit broken',
  feederChanged: 'feeder changed',
  drift: 'more room',
  forced: 'forced',
};
const OUTCOMES = { notTriggered: 'plan stands', noGain: 'no real gain', corrected: 'corrected', failed: 'FAILED' };
const RELIEFS = {
  violation: 'holds a limit',
  device: 'steers a device back',
  margin: 'restores the margin',
  laterMargin: 'keeps a margin for later',
};

export function printCorrections({ corrections }: Replay, currency: string): void {
  if (!corrections.length) return;
  printTable(
    ['Time', 'Deviation', 'Cause', 'Outcome', `Saves (${currency})`, 'Note'],
    corrections.map(({ time, deviation, cause, outcome, gain, relief, summary }) => [
      time.slice(11, 16) + time.slice(19),
      percent(deviation, 2),
      cause ? CAUSES[cause] : '',
      OUTCOMES[outcome],
      outcome === 'corrected' ? (gain ?? 0).toFixed(2) : '',
      outcome === 'failed' ? summary.en : relief ? RELIEFS[relief] : '',
    ]),
  );
  printLines('');
}

/** Of a rehearsal: each alarm once, with the time at which it was first raised. */
export function printAlarms(replay: Replay | undefined): void {
  if (!replay?.alarms) return;
  const rows = [...Map.groupBy(replay.alarms, ({ key }) => key).values()].map((same) => [
    same[0].time.slice(11, 16),
    same.length,
    same[0].message.en,
  ]);
  if (rows.length) printTable(['First', 'Times', `Alarm (${replay.scheme})`], rows);
  else printLines(`No alarm was raised (${replay.scheme}).`);
  printLines('');
}
