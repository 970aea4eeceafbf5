import { InputError } from '../common/inputError.ts';
import { literal, text, type Text } from '../common/text.ts';

export type Path = (string | number)[];

/** A fault of one field. Whoever knows where the value came from turns its path into a place. */
export interface FieldFault {
  code: string;
  path: Path;
  cause: Text;
  cure: Text;
}

const MAX_FAULTS = 20;
const MAX_LISTED = 12;

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const valueAt = (root: unknown, path: Path): unknown =>
  path.reduce((value, key) => (value as Record<string | number, unknown> | null | undefined)?.[key], root);

export const fieldFault = (code: string, path: Path, cause: Text, cure: Text): FieldFault => ({
  code: `site.${code}`,
  path,
  cause,
  cure,
});

export const conflict = (path: Path, en: string, zh: string): FieldFault =>
  fieldFault('conflict', path, text(en, zh), text('Correct one of them.', '请更正其中之一。'));

export function* ifAbove(path: Path, value: number, limitName: string, limit: number): Iterable<FieldFault> {
  if (value > limit)
    yield conflict(path, `${value} is above ${limitName}, ${limit}.`, `${value} 高于“${limitName}”（${limit}）。`);
}

/** `3, 4, 5`, cut short where a message would drown in them. */
export function listed(items: (string | number)[], most = MAX_LISTED): Text {
  const shown = items.slice(0, most);
  const rest = items.length - shown.length;
  return text(
    shown.join(', ') + (rest ? ` and ${rest} more` : ''),
    shown.join('、') + (rest ? ` 及另外 ${rest} 个` : ''),
  );
}

/** A user's value, short enough to quote in a message. */
export function quoted(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? '[…]' : '{…}';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
}

/** The bus, branch, device or calendar entry that a path runs through, as its owner knows it. */
function itemAt(root: unknown, path: Path): Text | undefined {
  const item = valueAt(root, path.slice(0, path.findIndex((key) => typeof key === 'number') + 1));
  if (!isRecord(item)) return undefined;
  const { id, from, to, name } = item;
  if (path[0] === 'tariffCalendar') return typeof name === 'string' && name ? literal(name.slice(0, 60)) : undefined;
  if (typeof id === 'string') return literal(id.slice(0, 60));
  if (typeof id === 'number' && path.includes('buses')) return text(`bus ${id}`, `节点 ${id}`);
  if (typeof from === 'number' && typeof to === 'number') return text(`branch ${from}-${to}`, `支路 ${from}-${to}`);
  return undefined;
}

export function placeOf(root: unknown, path: Path): Text {
  if (!path.length) return text('top level', '顶层');
  const field = path.map((key, i) => (typeof key === 'number' ? `[${key}]` : i ? `.${key}` : key)).join('');
  const item = itemAt(root, path);
  return item ? text(`${field} (${item.en})`, `${field}（${item.zh}）`) : literal(field);
}

export function refuseIfAny(root: unknown, faults: FieldFault[]): void {
  const placed = faults.slice(0, MAX_FAULTS).map((fault) => ({ ...fault, place: placeOf(root, fault.path) }));
  if (placed.length) throw new InputError(placed);
}
