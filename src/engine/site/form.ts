import { text, type Text } from '../common/text.ts';
import type { Path } from './fault.ts';

/** A part of a site as the editor's forms hold it: any field may be missing or wrong. */
export type Item = Record<string, unknown>;

/** What the screens call a device. Each type has a name in the locales and a colour. */
export type DeviceType = 'pv' | 'wind' | 'dispatchable' | 'battery' | 'flexible' | 'shiftable' | 'svc' | 'capacitor';

export interface Field {
  path: Path;
  label: Text;
  /** `¤` stands for the site's currency. A field in `%` is stored as a fraction. */
  unit?: string;
  /** A number, if left out. An `endTime` has midnight as 24:00. */
  type?: 'text' | 'checkbox' | 'time' | 'endTime' | 'timeZone' | 'dates';
  /** For `dates`: the longest range that may be typed, where that is more than a holiday's. */
  longestRangeDays?: number;
  kinds?: DeviceType[];
  /** Makes the field a list to choose from. The default is shown where the site has no value. */
  choices?: { value: string; label: Text; hint: Text; isDefault?: boolean }[];
  hint?: Text;
  whenEmpty?: Text;
  /** Also a column of the list. */
  isListed?: boolean;
  /** A field that holds a value is always shown. */
  isFor?: (item: Item) => boolean;
}

export interface Group {
  title?: Text;
  fields: Field[];
  /** Makes the group a part that a checkbox adds or removes. */
  optional?: { path: Path; starter: Item; isFor?: (item: Item) => boolean };
}

export interface List {
  title: Text;
  add: Text;
  path: Path;
  groups: Group[];
  /** Short lists within each item, with their paths from it. */
  lists?: List[];
  note?: Text;
  /** What only the user can know is left empty, so that it is asked for. */
  newItem: (site: Item) => Item;
}

/** A kind of device's tab in the editor. Its id and bus come before the first group's fields. */
export interface DeviceForm extends Pick<List, 'title' | 'add' | 'groups' | 'lists'> {
  /** A new device gets this and a number as its id, and these values. */
  idPrefix: string;
  defaults?: Item;
}

export const field = (dotted: string, label: Text, unit?: string, more?: Partial<Field>): Field => ({
  path: dotted.split('.').map((key) => (/^\d$/.test(key) ? Number(key) : key)),
  label,
  unit,
  ...more,
});
export const listed = (dotted: string, label: Text, unit?: string, more?: Partial<Field>): Field =>
  field(dotted, label, unit, { ...more, isListed: true });
export const TEXT = { type: 'text' } as const;
export const NO_LIMIT = { whenEmpty: text('No limit', '不限') } as const;
export const PER_KWH = '¤/kWh';

export const fieldsOf = (groups: Group[]): Field[] => groups.flatMap(({ fields }) => fields);
