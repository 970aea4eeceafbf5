/**
 * A meter sends a whole number or a single-precision float, which is then scaled. So a channel's doubles lie on a grid,
 * and a value can be stored as its step along that grid, with a correction for rounding. A grid is only a guess: a
 * value that it does not give back exactly is stored whole.
 */
export interface Grid {
  form: number;
  /** A value is the number that the meter sent, times this or, if `divides`, divided by it. */
  scale: number;
  divides: boolean;
}

/** Blocks store these numbers. */
const [NONE, WHOLE, SINGLE, DECIMAL_AS_SINGLE] = [0, 1, 2, 3];

const LARGEST_STEP = 2 ** 44;
const LARGEST_CORRECTION = 60;
const SAMPLE_SIZE = 24;
const FEWEST_TO_FIT = 4;
const DOUBLE_BITS = 64;

const NO_GRID: Grid = { form: NONE, scale: 1, divides: false };
const TENS = [10, 100, 1e3, 1e4, 1e5, 1e6];
const USUAL: Grid[] = [
  { form: WHOLE, scale: 1, divides: false },
  ...TENS.flatMap((scale) => [
    { form: WHOLE, scale, divides: true },
    { form: WHOLE, scale: 1 / scale, divides: false },
    { form: DECIMAL_AS_SINGLE, scale, divides: true },
  ]),
  ...[1, 100, 1000, 1e-3].map((scale) => ({ form: SINGLE, scale, divides: true })),
];

const scratch = new DataView(new ArrayBuffer(8));

export function stepOf({ form, scale, divides }: Grid, value: number): number {
  const sent = divides ? value * scale : value / scale;
  if (form !== SINGLE) return Math.round(sent) + 0;
  scratch.setFloat32(0, Math.abs(sent));
  return Math.sign(sent) * scratch.getInt32(0) + 0;
}

function pointOf({ form, scale, divides }: Grid, step: number): number {
  let sent = step;
  if (form === SINGLE) {
    scratch.setInt32(0, Math.abs(step));
    sent = Math.sign(step) * scratch.getFloat32(0);
  }
  const point = divides ? sent / scale : sent * scale;
  return form === DECIMAL_AS_SINGLE ? Math.fround(point) : point;
}

/** The worth of a double's last bit. */
function lastBitOf(value: number): number {
  scratch.setFloat64(0, value);
  scratch.setUint32(0, scratch.getUint32(0) & 0x7ff00000);
  scratch.setUint32(4, 0);
  return scratch.getFloat64(0) * Number.EPSILON;
}

export function valueAt(grid: Grid, step: number, correction: number): number {
  const point = pointOf(grid, step);
  return correction === 0 ? point : point + correction * lastBitOf(point);
}

/** In last bits. Undefined if the value is not on the grid. */
export function correctionOf(grid: Grid, step: number, value: number): number | undefined {
  if (grid.form === NONE || !(Math.abs(step) < LARGEST_STEP)) return undefined;
  const point = pointOf(grid, step);
  if (point === value) return 0;
  const correction = Math.round((value - point) / lastBitOf(point));
  return Math.abs(correction) <= LARGEST_CORRECTION && valueAt(grid, step, correction) === value
    ? correction
    : undefined;
}

/** For a scale that is no power of ten, as from kV to pu: Euclid's algorithm on the gaps between the values. */
function commonGrid(sample: number[]): Grid {
  const sorted = [...new Set(sample)].sort((a, b) => a - b);
  const largest = Math.max(-sorted[0], sorted[sorted.length - 1]);
  const noise = largest * 2e-9;
  const gaps = sorted.slice(1).map((value, i) => value - sorted[i]);
  let unit = 0;
  for (const gap of gaps.sort((a, b) => a - b)) {
    let [a, b] = [gap, unit];
    while (b > noise) [a, b] = [b, Math.abs(a - b * Math.round(a / b))];
    // Taken from the whole gap again, so that rounding errors do not add up.
    unit = gap / Math.round(gap / a);
  }
  const range = sorted[sorted.length - 1] - sorted[0];
  const scale = largest / Math.round(largest / (range / Math.round(range / unit)));
  return scale > 0 && Number.isFinite(scale) ? { form: WHOLE, scale, divides: false } : NO_GRID;
}

/** Roughly, and only until it is clear that they are more than `mostBits`. */
function bitsOn(grid: Grid, sample: number[], mostBits: number): number {
  let [bits, before] = [0, NaN];
  for (let i = 0; i < sample.length && bits < mostBits; i++) {
    const step = stepOf(grid, sample[i]);
    const correction = correctionOf(grid, step, sample[i]);
    if (correction === undefined) bits += DOUBLE_BITS;
    else [bits, before] = [bits + Math.log2(1 + (Math.abs(step - before) || 0)) + Math.abs(correction), step];
  }
  return bits;
}

/** The grid on which a channel's values take the fewest bits. */
export function gridFor(values: number[]): Grid {
  if (values.length < FEWEST_TO_FIT) return NO_GRID;
  const changes = values.filter((value, i) => value !== values[i - 1]);
  const stride = Math.ceil(changes.length / SAMPLE_SIZE);
  const sample = changes.filter((_, i) => i % stride === 0);
  let [best, fewestBits] = [NO_GRID, DOUBLE_BITS * sample.length];
  for (const grid of [...USUAL, commonGrid(sample)]) {
    const ownBits = USUAL.includes(grid) ? 0 : DOUBLE_BITS / 2;
    const bits = ownBits + bitsOn(grid, sample, fewestBits);
    if (bits < fewestBits) [best, fewestBits] = [grid, bits];
  }
  return best;
}
