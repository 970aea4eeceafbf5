import { text } from '../../common/text.ts';
import type { Path } from '../../site/fault.ts';
import {
  meantBy,
  ratingQueries,
  shownIn,
  unlessUsual,
  type FieldQuery,
  type SiteScale,
} from '../../site/queries/query.ts';
import type { Compensator } from './schema.ts';

const MOST_STEPS = 100;

export function compensatorQueries(compensator: Compensator, at: Path, scale: SiteScale): FieldQuery[] {
  const { minKvar, maxKvar, stepKvar = 0 } = compensator;
  const ofMost = ratingQueries([...at, 'maxKvar'], maxKvar, 'kvar', scale);
  const mostKvar = Math.max(Math.abs(minKvar), Math.abs(meantBy(ofMost, maxKvar)));
  const most = shownIn('kvar', mostKvar);
  return [
    ...ratingQueries([...at, 'minKvar'], minKvar, 'kvar', scale),
    ...ofMost,
    ...unlessUsual([...at, 'stepKvar'], mostKvar && stepKvar, {
      unit: 'kvar',
      usual: [mostKvar / MOST_STEPS, mostKvar],
      slips: [1000 * stepKvar, stepKvar / 1000],
      why: text(`an improbable step for a bank of ${most}`, `不像是 ${most} 电容器组的每组容量`),
    }),
  ];
}
