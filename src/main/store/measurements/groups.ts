import type { Channel } from '../../../engine/measurements/measurement.ts';
import { insertRow, sql, type Database } from '../sql.ts';
import type { BlockChannels } from './block.ts';

/** Channels of one site and quantity that share their blocks. */
export interface Group extends BlockChannels {
  id: number;
  thinnedToMs: number | null;
}

const MOST_CHANNELS = 256;

const select = (db: Database, condition: string, ...values: unknown[]): Group[] =>
  sql<Omit<Group, 'names'> & { names: string }>(
    db,
    `SELECT id, quantity, thinned_to_ms AS thinnedToMs, names FROM channel_groups WHERE ${condition} ORDER BY id`,
  )
    .all(...values)
    .map((row) => ({ ...row, names: JSON.parse(row.names) as string[] }));

export const readGroup = (db: Database, id: number): Group => select(db, 'id = ?', id)[0];

/** A site's groups that may hold values from `fromMs` on. */
export const groupsFrom = (db: Database, siteId: number, fromMs: number, quantities?: string[]): Group[] =>
  select(
    db,
    `site_id = @siteId AND max(sealed_to_ms, coalesce(thinned_to_ms, sealed_to_ms)) >= @fromMs
     AND (@quantities IS NULL OR quantity IN (SELECT value FROM json_each(@quantities)))`,
    { siteId, fromMs, quantities: quantities ? JSON.stringify(quantities) : null },
  );

export const countChannels = (db: Database, siteId: number): number =>
  sql<number>(db, 'SELECT total(json_array_length(names)) FROM channel_groups WHERE site_id = ?').pluck().get(siteId) ??
  0;

/** Values of channels that are in none of the groups go to the one that `place` gives, or else are left out. */
export function byGroup<Value extends Channel>(
  groups: Group[],
  values: Value[],
  place?: (channel: Channel) => Group,
): Map<Group, Value[]> {
  const sorted = new Map<Group, Value[]>();
  for (const [quantity, own] of Map.groupBy(values, (one) => one.quantity)) {
    const groupOf = new Map<string, Group | undefined>();
    for (const group of groups)
      if (group.quantity === quantity) for (const name of group.names) groupOf.set(name, group);
    for (const one of own) {
      const group = groupOf.get(one.name) ?? groupOf.set(one.name, place?.(one)).get(one.name);
      if (group && !sorted.get(group)?.push(one)) sorted.set(group, [one]);
    }
  }
  return sorted;
}

/** As `byGroup`, and a channel that is new is given its place. */
export function intoGroups<Value extends Channel>(db: Database, siteId: number, values: Value[]): Map<Group, Value[]> {
  const groups = select(db, 'site_id = ?', siteId);
  const grown = new Set<Group>();
  const sorted = byGroup(groups, values, ({ quantity, name }) => {
    let group = groups.find((one) => one.quantity === quantity && one.names.length < MOST_CHANNELS);
    if (!group) {
      group = readGroup(db, insertRow(db, 'channel_groups', { site_id: siteId, quantity, names: '[]' }));
      groups.push(group);
    }
    group.names.push(name);
    grown.add(group);
    return group;
  });
  for (const { id, names } of grown)
    sql(db, 'UPDATE channel_groups SET names = ? WHERE id = ?').run(JSON.stringify(names), id);
  return sorted;
}
