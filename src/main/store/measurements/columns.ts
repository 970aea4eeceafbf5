/**
 * Columns of numbers as bytes. A column is stored as planes: every number's first byte, then every second byte, and so
 * on. The high planes are mostly zero, which deflate reduces to almost nothing.
 */

/** In place of a column's width in bytes: its numbers are stored as little-endian doubles. */
const DOUBLES = 8;
const LARGEST_WHOLE = 2 ** 48;

/** 0, -1, 1, -2 become 0, 1, 2, 3. */
const zigzag = (whole: number): number => (whole < 0 ? -2 * whole - 1 : 2 * whole);

export function columnBytes(numbers: ArrayLike<number>): Uint8Array {
  const { length } = numbers;
  let largest = 0;
  for (let i = 0; i < length; i++)
    largest = Number.isInteger(numbers[i]) ? Math.max(largest, zigzag(numbers[i])) : Infinity;
  let width = largest >= LARGEST_WHOLE ? DOUBLES : 0;
  while (width < DOUBLES && largest >= 256 ** width) width++;
  const bytes = new Uint8Array(5 + width * length);
  new DataView(bytes.buffer).setUint32(0, length, true);
  bytes[4] = width;
  if (width === DOUBLES) {
    const doubles = new Uint8Array(Float64Array.from(numbers).buffer);
    for (let plane = 0; plane < width; plane++)
      for (let i = 0; i < length; i++) bytes[5 + plane * length + i] = doubles[8 * i + plane];
    return bytes;
  }
  for (let i = 0; i < length; i++) {
    let rest = zigzag(numbers[i]);
    for (let at = 5 + i; rest > 0; at += length) {
      const higher = Math.floor(rest / 256);
      bytes[at] = rest - 256 * higher;
      rest = higher;
    }
  }
  return bytes;
}

/** Each call of the result gives the next column, or an empty one after the last. */
export function columnReader(bytes: Buffer): () => Float64Array {
  let offset = 0;
  return () => {
    if (offset === bytes.length) return new Float64Array();
    const [length, width, start] = [bytes.readUInt32LE(offset), bytes[offset + 4], offset + 5];
    offset = start + width * length;
    const numbers = new Float64Array(length);
    if (width === DOUBLES) {
      const doubles = new Uint8Array(numbers.buffer);
      for (let plane = 0; plane < width; plane++)
        for (let i = 0; i < length; i++) doubles[8 * i + plane] = bytes[start + plane * length + i];
    } else if (width > 0) {
      for (let i = 0; i < length; i++) {
        let sum = 0;
        for (let at = offset - length + i; at >= start; at -= length) sum = 256 * sum + bytes[at];
        numbers[i] = bytes[start + i] & 1 ? -(sum + 1) / 2 : sum / 2;
      }
    }
    return numbers;
  };
}

/** Each number less the one before it. The first is left to the caller, since it would widen the whole column. */
export function differences(numbers: number[]): Float64Array {
  const steps = new Float64Array(numbers.length);
  for (let i = 1; i < numbers.length; i++) steps[i] = numbers[i] - numbers[i - 1];
  return steps;
}

/** Undoes `differences`, in place. */
export function runningSums(first: number, steps: Float64Array): Float64Array {
  for (let i = 0, sum = first; i < steps.length; i++) steps[i] = sum += steps[i];
  return steps;
}
