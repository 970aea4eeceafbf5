/**
 * A block holds the values of up to 256 channels, oldest first, without loss. It is a zlib stream, whose checksum covers
 * every byte, of the columns that `encodeBlock` lists. A released format must always stay readable.
 */
import { deflateSync, inflateSync } from 'node:zlib';
import type { Measurement } from '../../../engine/measurements/measurement.ts';
import type { Quantity } from '../../../engine/measurements/quantities.ts';
import { firstTimeOf, type StoredMeasurement } from '../../../engine/measurements/thinning.ts';
import { columnBytes, columnReader, differences, runningSums } from './columns.ts';
import { correctionOf, gridFor, stepOf, valueAt, type Grid } from './grids.ts';

export interface BlockChannels {
  quantity: Quantity;
  names: string[];
}

const FORMAT = 1;
/** In place of a correction. */
const [NO_VALUE, AS_BEFORE, OFF_GRID] = [61, 62, 63];

type Label = [Measurement['source'], Measurement['quality']];

/** Each channel's values in turn, as steps along its grid. */
function valueColumns(channels: (number | null)[][]): number[][] {
  const [forms, scales, firstSteps, steps, corrections, offGrid] = Array.from({ length: 6 }, (): number[] => []);
  for (const values of channels) {
    const grid = gridFor(values.filter((value) => value !== null));
    let [firstStep, lastStep]: (number | undefined)[] = [];
    values.forEach((value, i) => {
      if (value === null) return corrections.push(NO_VALUE);
      const step = stepOf(grid, value);
      const correction = correctionOf(grid, step, value);
      if (correction === undefined && value === values[i - 1]) return corrections.push(AS_BEFORE);
      corrections.push(correction ?? OFF_GRID);
      if (correction === undefined) return offGrid.push(value);
      steps.push(step - (lastStep ?? step));
      [firstStep, lastStep] = [firstStep ?? step, step];
    });
    forms.push(2 * grid.form + Number(grid.divides));
    scales.push(grid.scale);
    firstSteps.push(firstStep ?? 0);
  }
  return [forms, scales, firstSteps, steps, corrections, offGrid];
}

/** In the order of `places`, with NaN for no value. */
function readValues(next: () => Float64Array, places: Float64Array): Float64Array {
  const [forms, scales, firstSteps, steps, corrections, offGrid] = Array.from({ length: 6 }, next);
  const starts = new Int32Array(forms.length + 1);
  for (let i = 0; i < places.length; i++) starts[places[i] + 1]++;
  const inTurn = new Float64Array(places.length);
  for (let place = 0, [stepAt, offGridAt] = [0, 0]; place < forms.length; place++) {
    starts[place + 1] += starts[place];
    const grid: Grid = { form: forms[place] >> 1, scale: scales[place], divides: forms[place] % 2 === 1 };
    for (let i = starts[place], step = firstSteps[place]; i < starts[place + 1]; i++) {
      const correction = corrections[i];
      if (correction === NO_VALUE) inTurn[i] = NaN;
      else if (correction === AS_BEFORE) inTurn[i] = inTurn[i - 1];
      else if (correction === OFF_GRID) inTurn[i] = offGrid[offGridAt++];
      else inTurn[i] = valueAt(grid, (step += steps[stepAt++]), correction);
    }
  }
  const values = new Float64Array(places.length);
  for (let i = 0; i < places.length; i++) values[i] = inTurn[starts[places[i]]++];
  return values;
}

function labelsOf(values: Measurement[]): { labels: Label[]; indexes: number[] } {
  const labels: Label[] = [];
  const indexes = values.map(({ source, quality }) => {
    const index = labels.findIndex((label) => label[0] === source && label[1] === quality);
    return index < 0 ? labels.push([source, quality]) - 1 : index;
  });
  return { labels, indexes };
}

/** `values` are oldest first. */
export function encodeBlock({ names }: BlockChannels, values: StoredMeasurement[]): Buffer {
  const placeOf = new Map(names.map((name, place) => [name, place]));
  const places = values.map(({ name }) => placeOf.get(name) as number);
  const channels = names.map((): (number | null)[] => []);
  // As SQLite does in a row, NaN becomes no value and -0 becomes 0.
  values.forEach(({ value }, i) => channels[places[i]].push(value === null || Number.isNaN(value) ? null : value + 0));
  const { labels, indexes } = labelsOf(values);
  const columns = [
    [FORMAT, values[0]?.timeMs ?? 0, values[0]?.receivedMs ?? 0],
    differences(values.map(({ timeMs }) => timeMs)),
    differences(values.map(({ receivedMs }) => receivedMs)),
    // A byte holds -128 to 127.
    places.map((place) => place - 128),
    values.map(({ spanMs }) => spanMs),
    values.map(({ thinnedFrom = 0 }) => thinnedFrom),
    indexes,
    Buffer.from(JSON.stringify(labels)),
    ...valueColumns(channels),
  ];
  if (values.some((one) => one.thinnedSinceMs !== undefined))
    columns.push(values.map((one) => one.timeMs - firstTimeOf(one)));
  return deflateSync(Buffer.concat(columns.map(columnBytes)), { level: 4, memLevel: 5 });
}

function openBlock(bytes: Buffer): { next: () => Float64Array; timesMs: Float64Array; firstReceivedMs: number } {
  const next = columnReader(inflateSync(bytes, { chunkSize: 2 ** 16 }));
  const [, firstMs, firstReceivedMs] = next();
  return { next, timesMs: runningSums(firstMs, next()), firstReceivedMs };
}

export const decodeTimes = (bytes: Buffer): Float64Array => openBlock(bytes).timesMs;

/** The index of the first of these rising times that is `timeMs` or later. */
export function indexFrom(timesMs: ArrayLike<number>, timeMs: number): number {
  let [low, high] = [0, timesMs.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timesMs[middle] < timeMs) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Gives a block's values of [fromMs, toMs), by default all, oldest first. */
export type DecodedBlock = (fromMs?: number, toMs?: number) => StoredMeasurement[];

export function decodeBlock({ quantity, names }: BlockChannels, bytes: Buffer): DecodedBlock {
  const { next, timesMs, firstReceivedMs } = openBlock(bytes);
  const arrivalsMs = runningSums(firstReceivedMs, next());
  const places = next().map((place) => place + 128);
  const [spansMs, counts, indexes] = [next(), next(), next()];
  const labels = JSON.parse(Buffer.from(Uint8Array.from(next())).toString()) as Label[];
  const values = readValues(next, places);
  const reachesBackMs = next();
  return (fromMs = -Infinity, toMs = Infinity) => {
    const found: StoredMeasurement[] = [];
    for (let i = indexFrom(timesMs, fromMs); i < timesMs.length && timesMs[i] < toMs; i++) {
      const one: StoredMeasurement = {
        timeMs: timesMs[i],
        quantity,
        name: names[places[i]],
        spanMs: spansMs[i],
        value: Number.isNaN(values[i]) ? null : values[i],
        source: labels[indexes[i]][0],
        quality: labels[indexes[i]][1],
        receivedMs: arrivalsMs[i],
      };
      if (counts[i] > 0) one.thinnedFrom = counts[i];
      if (counts[i] > 0 && reachesBackMs[i] > 0) one.thinnedSinceMs = timesMs[i] - reachesBackMs[i];
      found.push(one);
    }
    return found;
  };
}
