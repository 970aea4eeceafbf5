import type { label } from '../../locales/siteFields.ts';
import type { Item, Path } from './paths.ts';

type Label = keyof typeof label.pairs;

export interface Field {
  path: Path;
  label: Label;
  /** `¤` stands for the site's currency. A field in `%` is stored as a fraction. */
  unit?: string;
  /** A number, if left out. */
  type?: 'text' | 'checkbox' | 'timeZone';
  kinds?: ('pv' | 'wind' | 'dispatchable' | 'svc' | 'capacitor')[];
  hint?: Label;
  whenEmpty?: Label;
  /** Also a column of the list. */
  isListed?: boolean;
  /** A field that holds a value is always shown. */
  isFor?: (item: Item) => boolean;
}

export interface Group {
  title?: Label;
  fields: Field[];
  /** Makes the group a part that a checkbox adds or removes. */
  optional?: { path: Path; starter: Item; isFor?: (item: Item) => boolean };
}

export interface List {
  title: Label;
  add: Label;
  path: Path;
  groups: Group[];
  /** What only the user can know is left empty, so that it is asked for. */
  newItem: (site: Item) => Item;
}

export const field = (dotted: string, label: Label, unit?: string, more?: Partial<Field>): Field => ({
  path: dotted.split('.').map((key) => (/^\d$/.test(key) ? Number(key) : key)),
  label,
  unit,
  ...more,
});
export const listed = (dotted: string, label: Label, unit?: string, more?: Partial<Field>): Field =>
  field(dotted, label, unit, { ...more, isListed: true });
export const TEXT = { type: 'text' } as const;
export const NO_LIMIT = { whenEmpty: 'noLimit' } as const;
export const PER_KWH = '¤/kWh';

export const fieldsOf = (groups: Group[]): Field[] => groups.flatMap(({ fields }) => fields);
