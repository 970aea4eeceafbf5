import { TABLE_LIMITS } from './limits.ts';
import { Rows } from './rows.ts';

const [CR, SPACE, QUOTE, MINUS, ZERO] = Array.from('\r "-0', (character) => character.charCodeAt(0));
/** Up to so many digits make an exact integer, and one division by a power of ten then rounds as `Number` does. */
const EXACT_DIGITS = 15;
const LONGEST_NUMBER = 64;

/** Separated text whose cells stay where they are, so that a year of rows makes no string until one is asked for. */
export class TextRows extends Rows {
  private readonly text: string;
  /** Where each cell begins in the text. It ends one character before the next. */
  private readonly places: Int32Array;

  private constructor(text: string, places: Int32Array, starts: number[], widest: number) {
    super(starts, widest);
    this.text = text;
    this.places = places;
  }

  /** Undefined for text that is past a limit, or has a quotation mark anywhere but at both ends of a cell. */
  static of(text: string, separator: string): TextRows | undefined {
    const next = (character: string, from: number): number => {
      const at = text.indexOf(character, from);
      return at < 0 ? text.length : at;
    };
    let places = new Int32Array(2 + (text.length >> 3));
    const starts = [0];
    let [cells, widest, at] = [0, 0, 0];
    let [separatorAt, lineEnd, quoteAt] = [-1, -1, next('"', 0)];
    while (at <= text.length) {
      let from = at;
      const isQuoted = quoteAt === at && at < text.length;
      if (isQuoted) {
        from = next('"', at + 1) + 1;
        if (text.charCodeAt(from) === CR) from++;
        quoteAt = next('"', from);
      }
      if (separatorAt < from) separatorAt = next(separator, from);
      if (lineEnd < from) lineEnd = next('\n', from);
      const end = separatorAt < lineEnd ? separatorAt : lineEnd;
      if (quoteAt < end || (isQuoted && end !== from) || ++cells > TABLE_LIMITS.cells) return undefined;
      if (cells === places.length) places = doubled(places);
      places[cells] = at = end + 1;
      if (end < lineEnd) continue;
      widest = Math.max(widest, cells - starts[starts.length - 1]);
      if (widest > TABLE_LIMITS.columns || starts.push(cells) > TABLE_LIMITS.rows + 1) return undefined;
    }
    return new TextRows(text, places, starts, widest);
  }

  override plainNumbers(rows: number[], column: number, mark: string): Float64Array {
    const { text, places, starts } = this;
    const markCode = mark ? mark.charCodeAt(0) : -1;
    const numbers = new Float64Array(rows.length).fill(NaN);
    for (let i = 0; i < rows.length; i++) {
      const cell = starts[rows[i]] + column;
      if (cell < starts[rows[i] + 1]) readPlain(text, places[cell], places[cell + 1] - 1, markCode, numbers, i);
    }
    return numbers;
  }

  protected cellAt(index: number): string {
    const from = this.places[index];
    const field = this.text.slice(from, this.places[index + 1] - 1).trim();
    return field[0] === '"' ? field.slice(1, -1).trim() : field;
  }
}

function doubled(places: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(2 * places.length);
  larger.set(places);
  return larger;
}

/** Writes to `numbers[i]`, since returning a fraction would allocate it. */
function readPlain(text: string, from: number, to: number, markCode: number, numbers: Float64Array, i: number): void {
  if (from === to) return;
  if (text.charCodeAt(to - 1) === CR) to--;
  let first = text.charCodeAt(from);
  if (first === QUOTE) to--;
  if (first === QUOTE || first === SPACE) first = ++from < to ? text.charCodeAt(from) : SPACE;
  const digitsFrom = first === MINUS ? from + 1 : from;
  let whole = 0;
  let scale = 0;
  for (let at = digitsFrom; at < to; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) {
      whole = 10 * whole + (code - ZERO);
      scale *= 10;
    } else if (code === markCode && !scale && at > digitsFrom) scale = 1;
    else return;
  }
  if (to <= digitsFrom || to - from > LONGEST_NUMBER) return;
  if (to - digitsFrom > EXACT_DIGITS) numbers[i] = Number(text.slice(from, to).replace(',', '.'));
  else numbers[i] = (first === MINUS ? -whole : whole) / (scale || 1);
}
