import { InputError } from '../../common/inputError.ts';
import { text } from '../../common/text.ts';
import { WHOLE_FILE } from './table.ts';

const SAMPLE_BYTES = 4096;

/** Text in UTF-8, UTF-16, GBK or Windows-1252, told apart by its bytes unless `encoding` names one. */
export function decodeText(bytes: Uint8Array, encoding?: string): { text: string; encoding: string } {
  const known = markedEncoding(bytes) ?? encoding ?? wideEncoding(bytes);
  if (known) return { text: decodeAs(bytes, known), encoding: known };
  try {
    return { text: new TextDecoder('utf-8', { fatal: true }).decode(bytes), encoding: 'utf-8' };
  } catch {
    const legacy = looksChinese(bytes) ? 'gb18030' : 'windows-1252';
    return { text: decodeAs(bytes, legacy), encoding: legacy };
  }
}

function decodeAs(bytes: Uint8Array, encoding: string): string {
  try {
    return new TextDecoder(encoding).decode(bytes);
  } catch {
    throw new InputError({
      code: 'table.ask.encoding',
      place: WHOLE_FILE,
      cause: text(`"${encoding}" is not a known encoding.`, `“${encoding}”不是已知的编码。`),
      cure: text(
        'Name one such as utf-8, gbk or windows-1252 (--encoding).',
        '请指定 utf-8、gbk 或 windows-1252 等编码（--encoding）。',
      ),
    });
  }
}

function markedEncoding([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  return first === 0xfe && second === 0xff ? 'utf-16be' : undefined;
}

/** UTF-16 with no mark: digits and separators leave every other byte zero. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const zeros = [0, 0];
  sample.forEach((byte, i) => (zeros[i % 2] += byte === 0 ? 1 : 0));
  if (Math.abs(zeros[1] - zeros[0]) <= sample.length / 4) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

const isLetter = (byte: number | undefined): boolean => /[a-z]/i.test(String.fromCharCode(byte ?? 0));

/** Common Chinese characters are pairs of high bytes; accented letters stand alone or inside a Latin word. */
function looksChinese(bytes: Uint8Array): boolean {
  let balance = 0;
  for (let start = 0; start < bytes.length; start++) {
    if (bytes[start] < 0x80) continue;
    let end = start;
    while (bytes[end] >= 0x80) end++;
    const length = end - start;
    const inWord = length === 2 && isLetter(bytes[start - 1]) && isLetter(bytes[end]);
    balance += length === 1 || inWord ? -1 : length / 2;
    start = end;
  }
  return balance > 0;
}
