import { damagedWorkbook } from './table.ts';

const CONTINUE = 0x3c;
const CODE_PAGES: Record<number, string> = {
  932: 'shift_jis',
  936: 'gbk',
  949: 'euc-kr',
  950: 'big5',
  10000: 'macintosh',
};
const WIDE = new TextDecoder('utf-16le');

/** For the text of Excel 5 and 95, which is not Unicode. */
export const decoderFor = (codePage: number): TextDecoder =>
  new TextDecoder(CODE_PAGES[codePage] ?? `windows-${codePage >= 1250 && codePage <= 1258 ? codePage : 1252}`);

/** One record of an XLS stream, read from front to back through the records that continue it. */
export class BiffRecord {
  readonly type: number;
  readonly position: number;
  private readonly view: DataView;
  private at: number;
  private end: number;

  constructor(view: DataView, position: number) {
    this.view = view;
    this.position = position;
    this.type = view.getUint16(position, true);
    this.at = position + 4;
    this.end = this.at + view.getUint16(position + 2, true);
  }

  get next(): number {
    return this.end;
  }

  get left(): number {
    return this.end - this.at;
  }

  uint8 = (): number => this.view.getUint8(this.take(1));
  uint16 = (): number => this.view.getUint16(this.take(2), true);
  uint32 = (): number => this.view.getUint32(this.take(4), true);
  float64 = (): number => this.view.getFloat64(this.take(8), true);

  bytes(count: number): Uint8Array {
    const { buffer, byteOffset, byteLength } = this.view;
    const start = this.take(count);
    if (start + count > byteLength) throw damagedWorkbook();
    return new Uint8Array(buffer, byteOffset + start, count);
  }

  /** Each continuation says anew whether characters take one byte or two. */
  unicode(length: number): string {
    if (length === 0 && !this.left) return '';
    let flags = this.uint8();
    let extraBytes = (flags & 8 ? 4 * this.uint16() : 0) + (flags & 4 ? this.uint32() : 0);
    let content = '';
    for (let wanted = length; wanted > 0;) {
      if (!this.left) flags = this.uint8();
      const count = Math.min(wanted, flags & 1 ? Math.ceil(this.left / 2) : this.left);
      content += flags & 1 ? WIDE.decode(this.bytes(2 * count)) : String.fromCharCode(...this.bytes(count));
      wanted -= count;
    }
    while (extraBytes > 0) extraBytes -= this.bytes(Math.min(extraBytes, this.left || 1)).length;
    return content;
  }

  private take(count: number): number {
    if (count > 0 && !this.left && this.view.getUint16(this.end, true) === CONTINUE) {
      this.at = this.end + 4;
      this.end = this.at + this.view.getUint16(this.end + 2, true);
    }
    if (count > this.left) throw damagedWorkbook();
    this.at += count;
    return this.at - count;
  }
}
