import { text, type Text } from '../common/text.ts';
import type { Site } from '../site/schema.ts';
import { entryNameOn } from '../site/tariff.ts';
import { tariffMeans } from './horizon.ts';

interface Priced {
  stepMinutes: number;
  periods: { time: string; pricePerKwh: number }[];
}

/** Names a schedule's calendar entry, if its day has one, and says so where a price column has overridden it. */
export function entryInForce(site: Site, { stepMinutes, periods }: Priced): Text | undefined {
  const name = entryNameOn(site, periods[0].time.slice(0, 10));
  if (!name) return undefined;
  const timesMs = periods.map(({ time }) => Date.parse(time));
  const isOverridden = tariffMeans(site, 'price', timesMs, stepMinutes).some(
    (price, t) => Math.abs(price - periods[t].pricePerKwh) > 1e-6,
  );
  const but = isOverridden ? text(", overridden by the forecast's prices", '（已由预测中的电价取代）') : text('', '');
  return text(`Tariff calendar: ${name.en}${but.en}`, `电价日历：${name.zh}${but.zh}`);
}
