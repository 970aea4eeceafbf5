import type { BusState } from './snapshot.ts';

type Limits = readonly [number, number];

/** Each half of the band has this many steps, and the last is "near the limit". */
const STEPS = 5;
/** How much of its hue each step has, from the middle of the band outwards. */
const STRENGTHS = [0, 10, 24, 42, 64];

/** From −STEPS at the lower limit to STEPS at the upper, and never 0. */
function stepOf([minPu, maxPu]: Limits, voltagePu: number): number {
  const share = (2 * voltagePu - minPu - maxPu) / (maxPu - minPu);
  return (share < 0 ? -1 : 1) * Math.min(STEPS, Math.floor(Math.abs(share) * STEPS) + 1);
}

/** The limit that a voltage is beyond, or within a tenth of the band of. */
export function sideOf(limitsPu: Limits, { voltagePu, outside }: BusState): BusState['outside'] {
  const step = stepOf(limitsPu, voltagePu);
  return outside ?? (step === STEPS ? 'max' : step === -STEPS ? 'min' : undefined);
}

/** Solid beyond a limit and hollow near one, so that neither rests on colour. */
export function signOf(limitsPu: Limits, state: BusState): string {
  const side = sideOf(limitsPu, state);
  return side ? { min: '▽▼', max: '△▲' }[side][state.outside ? 1 : 0] : '';
}

/** From the lower limit to the upper: grey in the middle, and a muted blue or brown that deepens towards each. */
export function shadesOf(colour: (token: string) => string): string[] {
  const half = (hue: string): string[] =>
    STRENGTHS.map((percent) => `color-mix(in srgb, ${colour(hue)} ${percent}%, ${colour('--grid-line')})`);
  return [...half('--accent').reverse(), ...half('--kind-price')];
}

export function voltageScale(limitsPu: Limits, colour: (token: string) => string): (state: BusState) => string {
  const shades = shadesOf(colour);
  return ({ voltagePu, outside }) => {
    const step = stepOf(limitsPu, voltagePu);
    return outside ? colour('--alarm') : (shades[STEPS + step - Number(step > 0)] ?? colour('--surface'));
  };
}
