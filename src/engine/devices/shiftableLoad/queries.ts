import { text } from '../../common/text.ts';
import type { Path } from '../../site/fault.ts';
import { ratingQueries, shownIn, unlessUsual, type FieldQuery, type SiteScale } from '../../site/queries/query.ts';
import type { ShiftableLoad } from './schema.ts';
import { lengthMinutesOf, minutesOf, nameOf } from './windows.ts';

export function shiftableLoadQueries({ maxKw, windows }: ShiftableLoad, at: Path, scale: SiteScale): FieldQuery[] {
  const rating = ratingQueries([...at, 'maxKw'], maxKw, 'kW', scale);
  if (rating.length) return rating;
  return windows.flatMap((window, index) => {
    const [place, minutes] = [[...at, 'windows', index], lengthMinutesOf(window)];
    const mostKwh = (maxKw * minutes) / 60;
    const most = shownIn('kWh', Math.round(mostKwh));
    const queries = unlessUsual([...place, 'energyKwh'], window.energyKwh, {
      unit: 'kWh',
      usual: [mostKwh / 500, Infinity],
      likely: [mostKwh / 500, mostKwh],
      slips: [1000 * window.energyKwh],
      why: text(`next to nothing of the ${most} that the window could draw`, `远小于该时段最多可用的 ${most}`),
    });
    if (minutes <= (60 - (minutesOf(window.from) % 60)) % 60 && minutes > 0) {
      const question = text(
        `No whole hour starts in ${nameOf(window)}, so an hourly plan cannot serve it. Is it right?`,
        `${nameOf(window)} 内没有整点，按小时编制的计划无法安排该时段。是否无误？`,
      );
      queries.push({ path: [...place, 'to'], question });
    }
    return queries;
  });
}
