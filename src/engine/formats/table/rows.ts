import { TABLE_LIMITS } from './limits.ts';
import type { Cell, Sheet, Table } from './table.ts';

const BLOCK_CELLS = 4096;

/** Cells laid end to end. `numbers` is there if any cell is a number, and is NaN at the others. */
interface Block {
  text: string;
  ends: Uint32Array;
  numbers?: Float64Array;
}

/** A sheet's rows, in a fraction of the memory that an array for each row and a string for each cell would take. */
export abstract class Rows {
  /** The index of each row's first cell, and of the cell after the last. */
  protected readonly starts: number[];
  /** The most cells in a row. */
  widest: number;

  constructor(starts = [0], widest = 0) {
    this.starts = starts;
    this.widest = widest;
  }

  get length(): number {
    return this.starts.length - 1;
  }

  /** 0 for a row that is not there. */
  widthOf(row: number): number {
    return row >= 0 && row < this.length ? this.starts[row + 1] - this.starts[row] : 0;
  }

  cell(row: number, column: number): Cell | undefined {
    return column < this.widthOf(row) ? this.cellAt(this.starts[row] + column) : undefined;
  }

  /** A copy of up to `most` cells, which is empty for a row that is not there. */
  row(row: number, most = TABLE_LIMITS.cells): Cell[] {
    const cells = new Array<Cell>(Math.min(most, this.widthOf(row)));
    for (let i = 0; i < cells.length; i++) cells[i] = this.cellAt(this.starts[row] + i);
    return cells;
  }

  slice(from: number, to: number): Cell[][] {
    return Array.from({ length: Math.min(to, this.length) - from }, (_, i) => this.row(from + i));
  }

  *[Symbol.iterator](): Generator<Cell[]> {
    for (let row = 0; row < this.length; row++) yield this.row(row);
  }

  findIndex(isWanted: (row: Cell[]) => boolean): number {
    for (let row = 0; row < this.length; row++) if (isWanted(this.row(row))) return row;
    return -1;
  }

  /** A column's cells that are only a minus, digits and this decimal mark, in one go. NaN says nothing of a cell. */
  plainNumbers?(rows: number[], column: number, mark: string): Float64Array;

  protected abstract cellAt(index: number): Cell;
}

/** Rows that are given one by one. */
export class PackedRows extends Rows {
  private readonly blocks: (Block | Cell[])[] = [];
  private open: Cell[] = [];
  private characters = 0;

  static from(plain: Iterable<Cell[]>): PackedRows {
    const rows = new PackedRows();
    for (const row of plain) rows.push(row);
    return rows;
  }

  push(row: Cell[]): void {
    this.widest = Math.max(this.widest, row.length);
    this.starts.push(this.starts[this.length] + row.length);
    for (const cell of row) if (this.open.push(cell) === BLOCK_CELLS) this.closeBlock();
  }

  protected cellAt(index: number): Cell {
    const block = this.blocks[Math.floor(index / BLOCK_CELLS)] ?? this.open;
    const at = index % BLOCK_CELLS;
    if (Array.isArray(block)) return block[at];
    const number = block.numbers?.[at] ?? NaN;
    return Number.isNaN(number) ? block.text.slice(at ? block.ends[at - 1] : 0, block.ends[at]) : number;
  }

  private closeBlock(): void {
    const cells = this.open;
    this.open = [];
    const ends = new Uint32Array(BLOCK_CELLS);
    let numbers: Float64Array | undefined;
    let length = 0;
    cells.forEach((cell, i) => {
      if (typeof cell === 'number') (numbers ??= new Float64Array(BLOCK_CELLS).fill(NaN))[i] = cell;
      else length += cell.length;
      ends[i] = length;
    });
    // A workbook may show one long text in every cell, which would be copied for each.
    if (this.characters + length > TABLE_LIMITS.characters) return void this.blocks.push(cells);
    this.characters += length;
    this.blocks.push({ text: cells.filter((cell) => typeof cell === 'string').join(''), ends, numbers });
  }
}

export type PackedSheet = Sheet<Rows>;
export type PackedTable = Table<Rows>;
