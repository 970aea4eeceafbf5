import { isRecord, type Path } from '../../../engine/site/fault.ts';

export interface Merged {
  site: unknown;
  /** Where both changed the same thing, and the draft's value was kept. */
  clashes: Path[];
}

function isSame(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((one, i) => isSame(one, b[i]));
  if (isRecord(a) && isRecord(b)) return Object.keys({ ...a, ...b }).every((key) => isSame(a[key], b[key]));
  return a === b;
}

/** Buses and devices are known by id, and branches by their ends. Undefined for any other list, which is one value. */
function byIdentity(list: unknown): Map<string, unknown> | undefined {
  if (!Array.isArray(list)) return undefined;
  const items = new Map<string, unknown>();
  for (const item of list) {
    if (!isRecord(item) || (item.id ?? item.rOhm ?? item.closed) === undefined) return undefined;
    let key = JSON.stringify(item.id ?? [item.from, item.to]);
    // Parallel branches, or a duplicate id in a draft.
    while (items.has(key)) key += '+';
    items.set(key, item);
  }
  return items;
}

/** Makes the changes that lead from `base` to `draft` in `newer`, a later version of `base`. */
export function mergeSites(base: unknown, draft: unknown, newer: unknown): Merged {
  const clashes: Path[] = [];

  function merge(was: unknown, mine: unknown, theirs: unknown, path: Path): unknown {
    if (isSame(was, mine)) return theirs;
    if (isSame(was, theirs) || isSame(mine, theirs)) return mine;
    if (isRecord(mine) && isRecord(theirs)) {
      const before = isRecord(was) ? was : {};
      const keys = Object.keys({ ...mine, ...theirs });
      return Object.fromEntries(keys.map((key) => [key, merge(before[key], mine[key], theirs[key], [...path, key])]));
    }
    const [before, own, others] = [was ?? [], mine, theirs].map(byIdentity);
    if (!before || !own || !others) {
      clashes.push(path);
      return mine;
    }
    const items: unknown[] = [];
    for (const key of new Set([...own.keys(), ...others.keys()])) {
      const item = merge(before.get(key), own.get(key), others.get(key), own.has(key) ? [...path, items.length] : path);
      if (item !== undefined) items.push(item);
    }
    return items;
  }

  return { site: merge(base, draft, newer, []), clashes };
}
