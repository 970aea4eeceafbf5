import { text } from '../../common/text.ts';
import type { Path } from '../../site/fault.ts';
import {
  inverterQueries,
  isWithin,
  meantBy,
  priceQueries,
  ratingQueries,
  shownIn,
  unlessUsual,
  type FieldQuery,
  type SiteScale,
} from '../../site/queries/query.ts';
import type { Battery } from './schema.ts';

/** How long a battery can give its rated power. */
const [LEAST_HOURS, MOST_HOURS] = [0.4, 24];
/** Per hour. Data sheets give a few per cent for a month, which is easily typed as it stands. */
const MOST_SELF_DISCHARGE = 0.01;

function capacityQueries(path: Path, energyKwh: number, powerKw: number): FieldQuery[] {
  const hours = energyKwh / powerKw;
  const [time, power] = [shownIn('h', Number(hours.toPrecision(2))), shownIn('kW', powerKw)];
  const queries = unlessUsual(path, energyKwh, {
    unit: 'kWh',
    usual: [LEAST_HOURS * powerKw, MOST_HOURS * powerKw],
    slips: [1000 * energyKwh, energyKwh / 1000],
    why: text(`enough for ${time} at the rated ${power}`, `按额定功率 ${power} 可放电 ${time}`),
  });
  if (!queries.length || queries[0].likely || !isWithin(1 / hours, [1, 12])) return queries;
  const [energy, swapped] = [shownIn('kWh', energyKwh), `${shownIn('kWh', powerKw)}, ${shownIn('kW', energyKwh)}`];
  const question = text(
    `${energy} lasts only ${time} at the rated ${power}. Are the two swapped, for ${swapped}?`,
    `${energy} 按额定功率 ${power} 仅可放电 ${time}。两者是否填反，应为 ${swapped.replace(', ', '、')}？`,
  );
  return [{ path, question }];
}

function selfDischargeQueries(path: Path, perHour: number | undefined): FieldQuery[] {
  const perDay = shownIn('%', Number((1 - (1 - (perHour ?? 0)) ** 24).toPrecision(2)));
  return unlessUsual(path, perHour, {
    unit: '%',
    usual: [0, MOST_SELF_DISCHARGE],
    slips: [(perHour ?? 0) / 100],
    why: text(`lost each hour, or ${perDay} of the charge in a day`, `为每小时的损失，即一天损失 ${perDay} 的电量`),
  });
}

export function batteryQueries(battery: Battery, at: Path, scale: SiteScale): FieldQuery[] {
  const ofPower = ratingQueries([...at, 'powerKw'], battery.powerKw, 'kW', scale);
  const powerKw = meantBy(ofPower, battery.powerKw);
  const rated = shownIn('kW', powerKw);
  return [
    ...ofPower,
    ...capacityQueries([...at, 'energyKwh'], battery.energyKwh, powerKw),
    ...(['maxChargeKw', 'maxDischargeKw'] as const).flatMap((key) =>
      unlessUsual([...at, key], battery[key], {
        unit: 'kW',
        usual: [0.05 * powerKw, 2 * powerKw],
        // In MW, in W, or as a C-rate.
        slips: [1000, 0.001, battery.energyKwh].map((factor) => factor * (battery[key] ?? 0)),
        why: text(`far from the rated power of ${rated}`, `与额定功率 ${rated} 相差悬殊`),
      }),
    ),
    ...selfDischargeQueries([...at, 'selfDischargePerHour'], battery.selfDischargePerHour),
    ...inverterQueries([...at, 'ratedKva'], battery.ratedKva, powerKw),
    ...priceQueries([...at, 'costPerKwh'], battery.costPerKwh, scale, { times: 5, typical: 0.15 }),
    ...(['socMin', 'socMax', 'socStart', 'socEnd'] as const).flatMap((key) =>
      unlessUsual([...at, key], battery[key], {
        unit: '%',
        usual: [key === 'socMax' ? 0.2 : 0.01, 1],
        slips: [100, 10].map((factor) => factor * (battery[key] ?? 0)),
        why: text('improbably low for this state of charge', '作为该荷电状态明显偏低'),
      }),
    ),
    ...(['chargeEfficiency', 'dischargeEfficiency'] as const).flatMap((key) =>
      unlessUsual([...at, key], battery[key], {
        unit: '%',
        usual: [0.35, 1],
        // The last is the loss, given in place of the efficiency.
        slips: [100 * battery[key], 10 * battery[key], 1 - battery[key]],
        likely: [0.7, 1],
        why: text('improbably low for an efficiency', '作为效率明显偏低'),
      }),
    ),
  ];
}
