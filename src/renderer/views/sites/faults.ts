import type { InjectionKey, Ref } from 'vue';
import type { Path } from '../../../engine/site/fault.ts';
import type { InputFault } from '../../../engine/common/inputError.ts';
import type { FieldQuery } from '../../../engine/site/queries/query.ts';
import { say, sentences } from '../../i18n.ts';
import { t } from '../../locales/sites.ts';
import { fieldsOf, type Field, type List, type Item } from '../../../engine/site/form.ts';
import { BRANCHES, LISTS, SETTINGS, SOURCES, tabOf } from './forms.ts';
import { listAt, startsWith } from './paths.ts';
import { CALENDAR, DEMAND_CHARGE, nameOfEntry, TARIFF } from './tariffForms.ts';

/** The faults of the site in the editor, for its fields and lists to show. */
export const FAULTS: InjectionKey<Ref<InputFault[]>> = Symbol('faults');

/** Its improbable values. */
export const QUERIES: InjectionKey<Ref<FieldQuery[]>> = Symbol('queries');

export const faultsUnder = <Fault extends { path?: Path }>(faults: Fault[], prefix: Path): Fault[] =>
  faults.filter(({ path = [] }) => startsWith(path, prefix));

/** The service speaks of the stored fractions, which would mislead beside a field that is typed in percent. */
export function adviceOf({ code, cause, cure }: InputFault, field?: Field): string {
  if (field?.unit === '%' && code !== 'site.missingField')
    return t(
      code === 'site.conflict' ? 'chargeOutsideLimits' : code === 'site.tapRange' ? 'tapsTooWide' : 'notPercent',
    );
  return sentences(say(cause), say(cure));
}

export function itemName(list: List, item: Item | undefined, index: number): string {
  if (list === CALENDAR) return say(nameOfEntry(item, index));
  if (list === BRANCHES && item) return `${item.from ?? '?'}-${item.to ?? '?'}`;
  return item?.id === undefined ? t('row', { number: index + 1 }) : String(item.id);
}

export interface Place {
  tab: string;
  row: number;
  title: string;
  field?: Field;
}

export interface ShownFault extends Place {
  advice: string;
}

/** Where a field is in the editor, and what the forms call it. */
export function placeOf(site: Item | undefined, path: Path): Place {
  const list = [...LISTS, TARIFF, CALENDAR, SOURCES].find((one) => startsWith(path, one.path));
  const [row, ...inner] = list ? path.slice(list.path.length) : [undefined, ...path];
  const within = list?.lists?.find((one) => startsWith(inner as Path, one.path));
  const [innerRow, ...rest] = within ? inner.slice(within.path.length) : [undefined, ...inner];
  const isDemand = path[1] === 'demandCharge';
  const field = fieldsOf((within ?? list)?.groups ?? [...SETTINGS, DEMAND_CHARGE]).find((one) =>
    startsWith(rest as Path, one.path),
  );
  const titles = [
    list ? say(list.title) : isDemand ? say(TARIFF.title) : t('settings'),
    list && typeof row === 'number' && itemName(list, listAt(site, list.path)[row], row),
    within && say(within.title),
    typeof innerRow === 'number' && t('row', { number: innerRow + 1 }),
    field && say(field.label),
  ];
  const shownWith = isDemand || list === CALENDAR ? TARIFF : list;
  const tab = shownWith && shownWith !== SOURCES ? tabOf(shownWith) : 'settings';
  return { tab, row: Number(row ?? 0), title: titles.filter(Boolean).join(' › '), field };
}

export function problemOf(site: Item | undefined, fault: InputFault): ShownFault {
  const place = placeOf(site, fault.path ?? []);
  return { ...place, advice: adviceOf(fault, place.field) };
}
