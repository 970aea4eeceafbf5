import { roundTo } from '../../common/numbers.ts';
import { text } from '../../common/text.ts';
import { conflict, fieldFault, type FieldFault, type Path } from '../../site/fault.ts';
import type { ShiftableLoad, Window } from './schema.ts';
import { DAY_MINUTES, lengthMinutesOf, minutesOf, nameOf } from './windows.ts';

const opensIn = (outer: Window, { from }: Window): boolean =>
  (minutesOf(from) - minutesOf(outer.from) + DAY_MINUTES) % DAY_MINUTES < lengthMinutesOf(outer);

export function* shiftableLoadFaults({ maxKw, windows }: ShiftableLoad, at: Path): Iterable<FieldFault> {
  for (const [index, window] of windows.entries()) {
    const { from, to, energyKwh } = window;
    const [place, name] = [[...at, 'windows', index], nameOf(window)];
    if (from === to) {
      yield fieldFault(
        'emptyWindow',
        [...place, 'to'],
        text(`The window starts and ends at ${from}.`, `该时段的起止时刻同为 ${from}。`),
        text('For the whole day, write 00:00 to 24:00.', '若为全天，请写作 00:00 至 24:00。'),
      );
      continue;
    }
    const other = windows
      .slice(0, index)
      .find((earlier) => earlier.from !== earlier.to && (opensIn(earlier, window) || opensIn(window, earlier)));
    if (other)
      yield conflict(
        [...place, 'from'],
        `The window ${name} overlaps the window ${nameOf(other)}.`,
        `时段 ${name} 与时段 ${nameOf(other)} 重叠。`,
      );
    const mostKwh = (maxKw * lengthMinutesOf(window)) / 60;
    if (energyKwh > mostKwh + 1e-6)
      yield fieldFault(
        'windowTooShort',
        [...place, 'energyKwh'],
        text(
          `At ${maxKw} kW the window ${name} holds ${roundTo(mostKwh, 2)} kWh, not ${energyKwh}.`,
          `按 ${maxKw} kW 计，时段 ${name} 最多可用电 ${roundTo(mostKwh, 2)} kWh，达不到 ${energyKwh}。`,
        ),
        text(
          'Lower the energy, lengthen the window, or raise the most that it draws ("maxKw").',
          '请降低电量、延长时段，或提高最大功率（“maxKw”）。',
        ),
      );
  }
}
