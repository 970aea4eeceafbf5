import { searchKey } from '../common/typed/characters.ts';
import { devicesOf } from '../devices/index.ts';
import type { Site } from '../site/schema.ts';
import type { Orders } from './orders.ts';

/** Something that a control system can take from us. */
export interface OrderChannel {
  /** `kw:ESS14`, `tap`, `version`. */
  label: string;
  quantity: 'kw' | 'kvar' | 'on' | 'tap' | 'version' | 'heartbeat';
  /** The device's id; empty for the rest. */
  name: string;
  /** False where no plan moves it, such as the active power of an SVC. */
  isUsual: boolean;
}

export function orderChannelsOf(site: Site): OrderChannel[] {
  const channel = (quantity: OrderChannel['quantity'], name = '', isUsual = true): OrderChannel => ({
    label: name ? `${quantity}:${name}` : quantity,
    quantity,
    name,
    isUsual,
  });
  return [
    ...devicesOf(site).flatMap(({ id, hasKw, hasKvar, isSwitched = false }) => [
      channel('kw', id, hasKw),
      channel('kvar', id, hasKvar),
      channel('on', id, isSwitched),
    ]),
    channel('tap', '', site.grid.tapChanger !== undefined),
    channel('version'),
    channel('heartbeat'),
  ];
}

/** An exact match wins, so that devices whose ids differ only by letter case stay apart. */
export const findOrderChannel = (channels: OrderChannel[], label: string): OrderChannel | undefined =>
  channels.find((one) => one.label === label) ?? channels.find((one) => searchKey(one.label) === searchKey(label));

/** Each order as one number, by its label. A number cannot say "no cap", so an uncapped unit is ordered its rating. */
export function orderValues(site: Site, { tap, devices }: Orders): Map<string, number> {
  const values = new Map([['tap', tap]]);
  for (const { id, ratedKw } of devicesOf(site)) {
    if (!Object.hasOwn(devices, id)) continue;
    const { kw, kvar, on = true, isUncapped } = devices[id];
    values.set(`kw:${id}`, isUncapped ? (ratedKw ?? kw) : kw);
    values.set(`kvar:${id}`, kvar).set(`on:${id}`, Number(on));
  }
  return values;
}
