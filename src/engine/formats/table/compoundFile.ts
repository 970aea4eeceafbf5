import { damagedWorkbook } from './table.ts';

const LAST_SECTOR = 0xfffffff9;
const HEADER = { sectorShift: 30, directory: 48, miniTable: 60, nextList: 68, list: 76, end: 512 };
const ENTRY = { size: 128, nameLength: 64, start: 116, length: 120 };
const MINI = { sectorSize: 64, below: 4096 };

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

function wordsOf(bytes: Uint8Array): Uint32Array {
  const view = viewOf(bytes);
  return Uint32Array.from({ length: bytes.length >> 2 }, (_, i) => view.getUint32(4 * i, true));
}

/** Sectors of one size, laid end to end. */
class Sectors {
  private readonly bytes: Uint8Array;
  private readonly size: number;

  constructor(bytes: Uint8Array, size: number) {
    this.bytes = bytes;
    this.size = size;
  }

  /** From `first` on, for as long as `next` gives one. A chain with more links than there are sectors is a circle. */
  chain(first: number, next: (sector: number) => number | undefined): number[] {
    const chain: number[] = [];
    for (let sector: number | undefined = first; sector !== undefined && sector <= LAST_SECTOR; sector = next(sector))
      if (chain.push(sector) > Math.ceil(this.bytes.length / this.size)) throw damagedWorkbook();
    return chain;
  }

  join(sectors: number[]): Uint8Array {
    if (sectors.length * this.size > this.bytes.length + this.size) throw damagedWorkbook();
    const joined = new Uint8Array(sectors.length * this.size);
    sectors.forEach((sector, i) => {
      if (sector * this.size >= this.bytes.length) throw damagedWorkbook();
      joined.set(this.bytes.subarray(sector * this.size, (sector + 1) * this.size), i * this.size);
    });
    return joined;
  }

  stream(first: number, table: Uint32Array): Uint8Array {
    return this.join(this.chain(first, (sector) => table[sector]));
  }
}

function allocationTable(bytes: Uint8Array, sectors: Sectors): Uint32Array {
  const listIn = (sector: number): number[] => [...wordsOf(sectors.join([sector]))];
  const further = sectors.chain(viewOf(bytes).getUint32(HEADER.nextList, true), (sector) => listIn(sector).at(-1));
  const list = [
    ...wordsOf(bytes.subarray(HEADER.list, HEADER.end)),
    ...further.flatMap((sector) => listIn(sector).slice(0, -1)),
  ];
  return wordsOf(sectors.join(list.filter((sector) => sector <= LAST_SECTOR)));
}

/** The workbook's records, out of the compound file ([MS-CFB]) around them. */
export function workbookStream(bytes: Uint8Array): Uint8Array {
  const header = viewOf(bytes);
  const sectorSize = header.getUint16(HEADER.sectorShift, true) === 12 ? 4096 : 512;
  const sectors = new Sectors(bytes.subarray(sectorSize), sectorSize);
  const table = allocationTable(bytes, sectors);
  const directory = sectors.stream(header.getUint32(HEADER.directory, true), table);
  const view = viewOf(directory);
  const decoder = new TextDecoder('utf-16le');
  const entries = Array.from({ length: directory.length / ENTRY.size }, (_, i) => i * ENTRY.size).map((at) => ({
    name: decoder.decode(
      directory.subarray(at, at + Math.min(ENTRY.nameLength, view.getUint16(at + ENTRY.nameLength, true)) - 2),
    ),
    start: view.getUint32(at + ENTRY.start, true),
    length: view.getUint32(at + ENTRY.length, true),
  }));
  const book = entries.find(({ name }) => /^workbook$/i.test(name)) ?? entries.find(({ name }) => /^book$/i.test(name));
  if (!book) throw damagedWorkbook();
  const stream =
    book.length >= MINI.below
      ? sectors.stream(book.start, table)
      : new Sectors(sectors.stream(entries[0].start, table), MINI.sectorSize).stream(
          book.start,
          wordsOf(sectors.stream(header.getUint32(HEADER.miniTable, true), table)),
        );
  if (stream.length < book.length) throw damagedWorkbook();
  return stream.subarray(0, book.length);
}
