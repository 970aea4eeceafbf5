import { text } from '../../common/text.ts';
import type { Path } from '../../site/fault.ts';
import {
  inverterQueries,
  meantBy,
  priceQueries,
  ratingQueries,
  shownIn,
  unlessUsual,
  type FieldQuery,
  type SiteScale,
} from '../../site/queries/query.ts';
import type { Generator } from './schema.ts';

const SLOWEST_RAMP_HOURS = 10;

function commitmentQueries({ commitment }: Generator, at: Path, ratedKw: number): FieldQuery[] {
  if (!commitment) return [];
  const rated = shownIn('kW', ratedKw);
  return [
    ...unlessUsual([...at, 'minKw'], commitment.minKw, {
      unit: 'kW',
      usual: [ratedKw / 500, Infinity],
      slips: [1000 * commitment.minKw],
      likely: [0, ratedKw],
      why: text(`next to nothing for a unit of ${rated}`, `相对于额定功率 ${rated} 过小`),
    }),
    ...(['minUpHours', 'minDownHours'] as const).flatMap((key) =>
      unlessUsual([...at, key], commitment[key], {
        unit: 'h',
        usual: [0, 24],
        slips: [commitment[key] / 60],
        why: text('longer than a day', '超过一天'),
      }),
    ),
  ];
}

function dfigQueries({ dfig }: Generator, at: Path, ratedKw: number): FieldQuery[] {
  if (!dfig) return [];
  const { statorVoltageV, statorReactanceOhm, magnetisingReactanceOhm, maxRotorCurrentA } = dfig;
  const ofVoltage = unlessUsual([...at, 'statorVoltageV'], statorVoltageV, {
    unit: 'V',
    usual: [50, 40_000],
    slips: [1000 * statorVoltageV],
    why: text('an improbable stator voltage', '不像是定子电压'),
  });
  const kvaPerAmp = (3 * meantBy(ofVoltage, statorVoltageV) * magnetisingReactanceOhm) / statorReactanceOhm / 1000;
  const rated = shownIn('kW', ratedKw);
  return [
    ...ofVoltage,
    ...unlessUsual([...at, 'maxRotorCurrentA'], maxRotorCurrentA, {
      unit: 'A',
      usual: [(0.2 * ratedKw) / kvaPerAmp, (20 * ratedKw) / kvaPerAmp],
      slips: [1000 * maxRotorCurrentA, maxRotorCurrentA / 1000],
      why: text(
        `out of scale with the rated ${rated}, at this voltage and these reactances`,
        `按所填电压和电抗计算，与额定功率 ${rated} 相差悬殊`,
      ),
    }),
  ];
}

export function generatorQueries(generator: Generator, at: Path, scale: SiteScale): FieldQuery[] {
  const ofRating = ratingQueries([...at, 'ratedKw'], generator.ratedKw, 'kW', scale);
  const ratedKw = meantBy(ofRating, generator.ratedKw);
  const rated = shownIn('kW', ratedKw);
  const factor = generator.minPowerFactor ?? 0;
  const typical = generator.kind === 'dispatchable' ? 1 : 0.2;
  return [
    ...ofRating,
    ...inverterQueries([...at, 'ratedKva'], generator.ratedKva, ratedKw),
    ...unlessUsual([...at, 'minPowerFactor'], generator.minPowerFactor, {
      unit: '',
      usual: [0.5, 1],
      // The last is the ratio of kvar to kW, given in place of the cosine.
      slips: [100 * factor, 10 * factor, Number(Math.cos(Math.atan(factor)).toFixed(2))],
      likely: [0.7, 1],
      why: text('improbably low for a power factor', '作为功率因数明显偏低'),
    }),
    ...priceQueries([...at, 'costPerKwh'], generator.costPerKwh, scale, { times: 10, typical }),
    ...priceQueries([...at, 'subsidyPerKwh'], generator.subsidyPerKwh, scale, { times: 10, typical: 0.4 }),
    ...(['rampUpKwPerHour', 'rampDownKwPerHour'] as const).flatMap((key) =>
      unlessUsual([...at, key], generator[key], {
        unit: 'kW/h',
        usual: [ratedKw / SLOWEST_RAMP_HOURS, Infinity],
        // Per minute, or in MW.
        slips: [60, 1000].map((factor) => factor * (generator[key] ?? 0)),
        likely: [ratedKw / 4, Infinity],
        why: text(
          `so slow that the rated ${rated} takes over ${SLOWEST_RAMP_HOURS} hours`,
          `过慢，变化额定功率 ${rated} 需 ${SLOWEST_RAMP_HOURS} 小时以上`,
        ),
      }),
    ),
    ...commitmentQueries(generator, [...at, 'commitment'], ratedKw),
    ...dfigQueries(generator, [...at, 'dfig'], ratedKw),
  ];
}
