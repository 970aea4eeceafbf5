import type { Span } from '../../../engine/common/time.ts';
import type { Pin, TapPin } from '../../../engine/dispatch/problem.ts';

/** A device id, or null for the tap changer. */
export type PinTarget = string | null;

/** The end of an entry that takes a device out until further notice. */
export const FURTHER_NOTICE = Number.MAX_SAFE_INTEGER;

/** A pin as its form holds it. */
export interface PinEntry extends Span {
  target: PinTarget;
  action: 'hold' | 'out' | 'on' | 'off';

  kw?: number;
  kvar?: number;
  tap?: number;
}

interface Pins {
  pins: Pin[];
  tapPins: TapPin[];
}

function actionOf({ out, on, kw, kvar }: Pin): PinEntry['action'] {
  if (out) return 'out';
  if (on === false) return 'off';
  return kw === undefined && kvar === undefined ? 'on' : 'hold';
}

/** An outage that has begun is the site's, and no pin to edit. */
export const entriesOf = ({ pins, tapPins }: Pins): PinEntry[] => [
  ...pins
    .filter(({ isOutage }) => !isOutage)
    .map((pin) => {
      const { device, fromMs, toMs, kw, kvar } = pin;
      return { target: device, action: actionOf(pin), fromMs, toMs, kw, kvar };
    }),
  ...tapPins.map((pin) => ({ ...pin, target: null, action: 'hold' as const })),
];

export function pinsOf(entries: PinEntry[]): Pins & { outages: { device: string; fromMs: number }[] } {
  const result: ReturnType<typeof pinsOf> = { pins: [], tapPins: [], outages: [] };
  for (const { target, action, fromMs, toMs, kw, kvar, tap = 0 } of entries) {
    const settings = { hold: { kw, kvar }, out: { out: true }, on: { on: true }, off: { on: false } };
    if (target === null) result.tapPins.push({ fromMs, toMs, tap });
    else if (toMs === FURTHER_NOTICE) result.outages.push({ device: target, fromMs });
    else result.pins.push({ device: target, fromMs, toMs, ...settings[action] });
  }
  return result;
}
