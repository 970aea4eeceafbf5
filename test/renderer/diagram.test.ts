import { expect, test } from 'vitest';
import { layOut, runThrough, type Node } from '../../src/renderer/views/diagram/layout.ts';
import { findPlaces } from '../../src/renderer/views/diagram/search.ts';
import { Viewport, wholeView } from '../../src/renderer/views/diagram/viewport.ts';
import { exampleSite } from '../support/examples.ts';
import { randomSite } from '../support/feeders.ts';

const idsOf = (nodes: Node[]) => nodes.map(({ bus }) => bus.id);

test.each(Array.from({ length: 12 }, (_, seed) => seed))('random feeder %i is laid out with no crossing', (seed) => {
  const { network } = randomSite(seed, { buses: 10 + 50 * seed, sources: 1 + (seed % 3) });
  const { nodes, columns, rows } = layOut(network);
  expect(nodes).toHaveLength(network.buses.length);
  // Each cell belongs to one bus: it is that bus's own, or on the busbar from which its laterals leave.
  const owners = new Map<string, Node>();
  const claim = (column: number, row: number, owner: Node) => {
    expect(column >= 0 && column < columns && row >= 0 && row < rows).toBe(true);
    expect((owners.get(`${column} ${row}`) ?? owner).bus.id).toBe(owner.bus.id);
    owners.set(`${column} ${row}`, owner);
  };
  for (const node of nodes) {
    claim(node.column, node.row, node);
    const parent = node.feed?.parent;
    if (!parent) continue;
    expect(Math.abs(node.column - parent.column)).toBe(1);
    for (let row = Math.min(node.row, parent.row); row <= Math.max(node.row, parent.row); row++)
      claim(parent.column, row, parent);
  }
});

test('the 33-bus feeder is one straight run with three laterals', () => {
  const { nodes, byId, rows, ties } = layOut(exampleSite().network);
  expect(idsOf(nodes.filter(({ row }) => row === nodes[0].row))).toEqual(Array.from({ length: 18 }, (_, i) => i + 1));
  expect([rows, ties.length]).toEqual([4, 5]);
  expect(idsOf(runThrough(byId.get(23)!))).toEqual([1, 2, 3, 23, 24, 25]);
});

test('a line of 20,000 buses needs no recursion', () => {
  const buses = Array.from({ length: 20_000 }, (_, id) => ({ id, kv: 10, loadKw: 0, loadKvar: 0 }));
  const branches = buses.slice(1).map(({ id }) => ({ from: id - 1, to: id, rOhm: 0, xOhm: 0, closed: true }));
  expect(layOut({ source: 0, buses, branches })).toMatchObject({ columns: 20_000, rows: 1 });
});

test('the whole view shows every bus, and zooming keeps the bus under the pointer', () => {
  const layout = layOut(randomSite(1, { buses: 500 }).network);
  const size = { width: 800, height: 450 };
  const whole = new Viewport(layout, size, wholeView(layout));
  expect(layout.nodes.every((node) => whole.shows(whole.at(node)))).toBe(true);
  const middle = { column: layout.columns >> 1, row: layout.rows >> 1 };
  const { x, y } = whole.at(middle);
  expect(new Viewport(layout, size, whole.zoomed(2, { x, y })).at(middle)).toEqual({
    x: expect.closeTo(x),
    y: expect.closeTo(y),
  });
  for (const node of [layout.nodes[0], layout.nodes.at(-1)!]) {
    const close = new Viewport(layout, size, whole.closeOn(node));
    expect(close.shows(close.at(node), 20)).toBe(true);
  }
});

test('search puts whole matches first', () => {
  const { network } = exampleSite();
  network.buses[4].name = 'Mill Lane';
  const devices = [{ id: 'WG3', bus: 3, kind: 'wind', hasKw: true, hasKvar: true, isSwitched: false } as const];
  const keysFor = (query: string) => findPlaces(query, layOut(network), devices).map(({ key }) => key);
  expect(keysFor('bus 3')).toEqual(['3', '30', '31', '32', '33', '13', '23', 'WG3']);
  expect([keysFor('wg'), keysFor('lane'), keysFor('x')]).toEqual([['WG3'], ['5'], []]);
});
