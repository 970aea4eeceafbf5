import { text, type Text } from '../common/text.ts';
import { MINUTE_MS, type Span } from '../common/time.ts';
import { devicesOf } from '../devices/index.ts';
import type { Device } from '../devices/kind.ts';
import { isOut } from '../devices/ledger.ts';
import type { Pin, Problem, Unavailable } from './problem.ts';
import type { DevicePoint, Period, UnmetPin } from './schedule.ts';

/** A smaller difference does not show on a screen. */
const NOTICED_KW = 0.5;

const UNAVAILABLE: Record<Unavailable['cause'], Text> = {
  tripped: text('The device has tripped.', '该设备已跳闸。'),
  deaf: text('The device does not follow its orders.', '该设备不响应指令。'),
  limited: text('It draws less than it is told to.', '其用电功率达不到指令值。'),
  frozenSoc: text('Its state of charge has frozen, so it is not used.', '其荷电状态不刷新，故未予调用。'),
  unfed: text('Its bus has no supply.', '所在节点已失电。'),
};
const OUT = text('The device is out.', '该设备已退出。');
const OVERRULED = text('A later pin sets it otherwise.', '其后的锁定项另有规定。');
const EMPTIES = text('The battery empties.', '储能电量将放空。');
const FILLS = text('The battery fills up.', '储能电量将充满。');
const NO_LOAD = text('The load draws less than is to be shed.', '该负荷低于要求中断的功率。');
const NOT_AVAILABLE = text('Less power than that is available.', '可用功率低于锁定值。');
const LOW_OUTPUT = text(
  'Its output is too low for that much reactive power at its power factor.',
  '有功出力过低，受功率因数限值所限，无法提供该无功。',
);
const STUCK = text('The tap changer does not follow its orders.', '有载调压分接头不响应指令。');

const differs = (pinned: number | undefined, planned: number): boolean =>
  pinned !== undefined && Math.abs(pinned - planned) > NOTICED_KW;

const isMissed = ({ kw, kvar, on }: Pin, point: Pick<DevicePoint, 'kw' | 'kvar' | 'on'>): boolean =>
  differs(kw, point.kw) || differs(kvar, point.kvar) || (on === true && point.on === false);

/** `others` are the device's other pins in that period, and `later` those of them that win over this one. */
function whyMissed(device: Device, pin: Pin, point: DevicePoint, others: Pin[], later: Pin[]): Text {
  if (others.some(isOut)) return OUT;
  if (later.some(({ kw = pin.kw, kvar = pin.kvar }) => kw !== pin.kw || kvar !== pin.kvar)) return OVERRULED;
  if (device.consumer) return device.consumer.whyPinMissed;
  if (device.store) return (pin.kw ?? 0) > point.kw ? EMPTIES : FILLS;
  if (device.ratedKw && point.on !== false && !differs(pin.kw, point.kw)) return LOW_OUTPUT;
  return device.sheddable ? NO_LOAD : NOT_AVAILABLE;
}

/** Where the set points depart from the operator's pins, or rest on a device that will not follow them. */
export function unmetPinsOf(problem: Problem, periods: Period[]): UnmetPin[] {
  const { site, horizon, found, pins = [], tapPins = [] } = problem;
  const unmet: UnmetPin[] = [];
  const holds = ({ fromMs, toMs }: Span, t: number): boolean =>
    fromMs <= horizon.timesMs[t] && horizon.timesMs[t] < toMs;
  function note(device: string, reasonAt: (t: number) => Text | undefined): void {
    horizon.timesMs.forEach((fromMs, t) => {
      const [reasonText, last, toMs] = [reasonAt(t), unmet.at(-1), fromMs + horizon.stepMinutes * MINUTE_MS];
      if (!reasonText) return;
      if (last?.device === device && last.toMs === fromMs && last.reasonText === reasonText) last.toMs = toMs;
      else unmet.push({ device, fromMs, toMs, reason: reasonText.en, reasonText });
    });
  }

  const byDevice = Map.groupBy(pins, ({ device }) => device);
  for (const device of byDevice.size ? devicesOf(site).filter(({ id }) => byDevice.has(id)) : []) {
    const unavailable = found?.devices[device.id];
    note(device.id, (t) => {
      const own = byDevice.get(device.id)?.filter((pin) => holds(pin, t)) ?? [];
      const point = periods[t].devices[device.id];
      // A pin wins over what a deaf device is found to give, but only in the plan.
      const given = { ...point, kw: unavailable?.kw ?? point.kw, kvar: unavailable?.kvar ?? point.kvar };
      const at = own.findIndex((pin) => !isOut(pin) && isMissed(pin, given));
      if (at < 0) return undefined;
      const isAtLimit = unavailable?.mostDrawKw === undefined || !differs(unavailable.mostDrawKw, -point.kw);
      if (unavailable && isAtLimit) return UNAVAILABLE[unavailable.cause];
      return whyMissed(device, own[at], point, own.toSpliced(at, 1), own.slice(at + 1));
    });
  }
  note('tap', (t) => {
    const position = found?.stuckTap?.position ?? periods[t].tap;
    if (!tapPins.some((pin) => holds(pin, t) && pin.tap !== position)) return undefined;
    return found?.stuckTap ? STUCK : OVERRULED;
  });
  return unmet;
}
