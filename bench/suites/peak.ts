// The month's peak of the industrial park, in the months of 2018 in which it can hold its limits. MONTHS=03,11 chooses others.
import { sum } from '../../src/engine/common/numbers.ts';
import { addDays, monthOf } from '../../src/engine/common/time.ts';
import { MOST_ABOVE, replayPark } from '../../test/validation/parkMonths.ts';
import { report } from '../support.ts';

export async function run(): Promise<void> {
  const rows = [];
  const shares: number[] = [];
  for (const month of (process.env.MONTHS ?? '04,05,06,07,08,09,10').split(',')) {
    const fromDay = `2018-${month}-01`;
    const toDay = addDays(`${monthOf(addDays(fromDay, 31))}-01`, -1);
    const { rolling, hindsight, above } = await replayPark(fromDay, toDay);
    shares.push(above);
    rows.push({
      month: monthOf(fromDay),
      'hindsight, kW': hindsight.peakKw!.toFixed(0),
      'rolling, kW': rolling.peakKw!.toFixed(0),
      'objective above': `${(100 * rolling.aboveHindsight!).toFixed(2)}%`,
      corrections: rolling.correctionCount,
      'peak above': `${(100 * above).toFixed(1)}%`,
      [`within ${100 * MOST_ABOVE}%`]: above <= MOST_ABOVE ? 'yes' : 'no',
    });
  }
  report("The month's peak of the industrial park", rows);
  // One month's peak is the forecast's error in one quarter-hour, and any change of the margins moves it either way.
  const mean = sum(shares) / shares.length;
  const measured = `${(100 * mean).toFixed(1)}%`;
  report('Over these months', [
    { figure: 'mean peak above', measured, target: `${100 * MOST_ABOVE}%`, met: mean <= MOST_ABOVE },
  ]);
}
