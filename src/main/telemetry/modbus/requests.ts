import { MAX_BITS_A_READ, MAX_REGISTERS_A_READ } from './frames.ts';
import { countOf, isBit, type Register, type Span } from './registers.ts';

export interface JoinRules {
  /** Addresses that nobody named, and that may be read between two that someone did. */
  maxGap?: number;
  /** Registers or bits in one request. A longer value is still read whole. */
  maxCount?: number;
}

/** One value or scale factor. */
export interface Item extends Span {
  /** A value's scale factor, or a scale factor's values. */
  partners: Item[];
}

/** Items of one unit and function, by address. */
export type Request = Item[];

export interface ReadPlan {
  /** For each register. Those that name the same addresses share an item. */
  items: { value: Item; scaleFactor?: Item }[];
  requests: Request[];
}

const endOf = ({ address, count }: Span): number => address + count;

export function spanOf(request: Request): Span {
  const [{ unitId, function: code, address }] = request;
  return { unitId, function: code, address, count: Math.max(...request.map(endOf)) - address };
}

/** An item's own bytes out of the reply to a request. A bit gets a byte to itself. */
export function bytesOf(item: Item, request: Request, data: Buffer): Buffer {
  const offset = item.address - request[0].address;
  if (isBit(item)) return Buffer.of((data[offset >> 3] >> (offset & 7)) & 1);
  return data.subarray(2 * offset, 2 * (offset + item.count));
}

export function planReads(registers: Register[], rules: JoinRules): ReadPlan {
  const known = new Map<string, Item>();
  const itemAt = ({ unitId, function: code }: Register, address: number, count: number): Item => {
    const key = [unitId, code, address, count].join();
    const item = known.get(key) ?? { unitId, function: code, address, count, partners: [] };
    known.set(key, item);
    return item;
  };
  const items = registers.map((register) => {
    const value = itemAt(register, register.address, countOf(register));
    if (register.scaleFactorAddress === undefined || isBit(register)) return { value };
    const scaleFactor = itemAt(register, register.scaleFactorAddress, 1);
    value.partners.push(scaleFactor);
    scaleFactor.partners.push(value);
    return { value, scaleFactor };
  });
  const tables = Map.groupBy(known.values(), (item) => `${item.unitId} ${item.function}`);
  const requests = [...tables.values()].flatMap((table) =>
    runsOf(table, rules.maxGap ?? 0).flatMap((run) => withinLimit(run, rules.maxCount ?? Infinity)),
  );
  return { items, requests };
}

function runsOf(table: Item[], maxGap: number): Request[] {
  const runs: Request[] = [];
  let end = -Infinity;
  for (const item of table.toSorted((a, b) => a.address - b.address || a.count - b.count)) {
    if (item.address > end + maxGap) runs.push([]);
    runs[runs.length - 1].push(item);
    end = Math.max(end, endOf(item));
  }
  return runs;
}

function withinLimit(run: Request, maxCount: number): Request[] {
  const limit = Math.min(maxCount, isBit(run[0]) ? MAX_BITS_A_READ : MAX_REGISTERS_A_READ);
  const requests: Request[] = [];
  for (let rest = run; rest.length;) {
    const end = rest[0].address + limit;
    const over = rest.findIndex((item) => endOf(item) > end);
    const cut = over < 0 ? rest.length : cutNear(rest, Math.max(1, over));
    requests.push(rest.slice(0, cut));
    rest = rest.slice(cut);
  }
  return requests;
}

/** The last place up to `wanted` that parts no value from its scale factor, or `wanted` if there is none. */
function cutNear(items: Item[], wanted: number): number {
  const lastAddress = items[items.length - 1].address;
  let [cut, reach] = [wanted, -1];
  for (let i = 1; i <= wanted && i < items.length; i++) {
    for (const { address } of items[i - 1].partners) if (address <= lastAddress) reach = Math.max(reach, address);
    if (items[i].address > reach) cut = i;
  }
  return cut;
}

export function halvesOf(request: Request): Request[] {
  if (request.length < 2) return [request];
  const cut = cutNear(request, request.length >> 1);
  return [request.slice(0, cut), request.slice(cut)];
}
