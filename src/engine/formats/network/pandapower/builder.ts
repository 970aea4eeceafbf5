import type { Branch, Bus } from '../../../site/schema.ts';
import { over, plus, times, type Complex } from '../complex.ts';
import { Draft } from '../draft.ts';
import type { Element, Net } from './frames.ts';

const SWITCHED_TABLES: Record<string, string | undefined> = { l: 'line', t: 'trafo', t3: 'trafo3w' };

export function addTo(
  bus: Bus,
  field: 'loadKw' | 'loadKvar' | 'generationKw' | 'generationKvar' | 'shuntKw' | 'shuntKvar',
  amount: number,
): void {
  bus[field] = (bus[field] ?? 0) + amount;
}

/** What the readers of pandapower's tables share: the buses, and which ends of which elements are switched off. */
export class Builder {
  readonly net: Net;
  readonly draft = new Draft();
  readonly notes = this.draft.notes;
  readonly deadBuses = new Set<number>();
  private readonly buses = new Map<number, Bus>();
  private readonly openEnds = new Set<string>();
  private highestId = -1;

  constructor(net: Net) {
    this.net = net;
    for (const element of net.table('bus')) {
      this.addBus(element, element.number('vn_kv'), element.index);
      this.draft.noteVoltageLimits(element.number('min_vm_pu', NaN), element.number('max_vm_pu', NaN));
      if (element.isInService) continue;
      this.deadBuses.add(element.index);
      this.notes.leftOut('Buses out of service, with all that is on them', '已退出的节点及其所接元件', element.index);
    }
    for (const element of net.table('switch'))
      if (element.text('et') !== 'b' && !element.flag('closed', true))
        this.openEnds.add(
          `${SWITCHED_TABLES[element.text('et')]} ${element.number('element')} ${element.number('bus')}`,
        );
  }

  addBus(element: Element, kv: number, id = this.highestId + 1): Bus {
    const bus = this.draft.addBus({ id, name: element.text('name'), kv, loadKw: 0, loadKvar: 0 }, element.origin);
    this.buses.set(id, bus);
    this.highestId = Math.max(this.highestId, id);
    return bus;
  }

  busOf(element: Element, column = 'bus'): Bus {
    const id = element.number(column);
    const bus = this.buses.get(id);
    if (!bus) throw element.fault(`Its ${column}, ${id}, is an unknown bus.`, `其 ${column} 所指的节点 ${id} 不存在。`);
    return bus;
  }

  /** The elements of a table that are in service on a bus in service. */
  *working(table: string): Iterable<[Element, Bus]> {
    for (const element of this.net.table(table)) {
      const bus = this.busOf(element);
      if (!element.isInService) this.notes.leftOut('Elements out of service', '已退出的元件', element.label);
      else if (!this.deadBuses.has(bus.id)) yield [element, bus];
    }
  }

  addBranch(element: Element, from: Bus, to: Bus, values: Omit<Branch, 'from' | 'to' | 'closed'>): void {
    const isLive = ({ id }: Bus): boolean =>
      element.isInService && !this.deadBuses.has(id) && !this.openEnds.has(`${element.label} ${id}`);
    const closed = isLive(from) && isLive(to);
    const branch = { from: from.id, to: to.id, name: element.text('name'), ...values, closed };
    this.draft.addBranch(branch, element.origin);
    if (isLive(from) !== isLive(to)) this.keepEnergised(element, branch, from, isLive(from) ? from : to);
  }

  /** A branch that is open at one end still charges, or magnetises, from the other. */
  private keepEnergised(element: Element, branch: Branch, from: Bus, live: Bus): void {
    const { rOhm, xOhm, ratio = 1, noLoadKw = 0, chargingKvar = 0 } = branch;
    if (!noLoadKw && !chargingKvar) return;
    const baseOhm = from.kv ** 2 * 1000;
    const end: Complex = [noLoadKw / 2, chargingKvar / 2];
    const [kw, kvar] = plus(end, over(end, plus([1, 0], times(end, [rOhm / baseOhm, xOhm / baseOhm]))));
    const level = live === from ? ratio ** -2 : 1;
    addTo(live, 'shuntKw', kw * level);
    addTo(live, 'shuntKvar', kvar * level);
    this.notes.assumed(
      'Branches open at one end are open, and what they still draw is a shunt at the other end',
      '一端断开的支路视为断开，其充电功率或励磁功率计为另一端节点的并联导纳',
      element.label,
    );
  }
}
