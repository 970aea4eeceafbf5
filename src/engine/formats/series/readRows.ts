import { MINUTE_MS } from '../../common/time.ts';
import { SeriesTable } from './seriesTable.ts';
import type { FileSettings } from './settings.ts';

export interface Rows {
  /** In file order, repeated and irregular ones included. */
  timesMs: number[];
  /** The commonest distance between times, if there are several. */
  stepMinutes?: number;
  /** By header, in the file's own units; NaN for a cell that is no number. */
  columns: Record<string, number[]>;
}

/** A file of measurements as it stands, for a caller that judges each value itself. */
export async function readRows(bytes: Uint8Array, settings: FileSettings): Promise<Rows> {
  const table = await SeriesTable.open(bytes, settings);
  const { timesMs, stepMs } = table.timeline;
  const existing = (values: Float64Array): number[] => [...values.filter((_, i) => !Number.isNaN(timesMs[i]))];
  const columns = table.frame.columns.map((column) => [column.name, existing(table.entriesOf(column, true).values)]);
  return {
    timesMs: existing(timesMs),
    stepMinutes: stepMs && stepMs / MINUTE_MS,
    columns: Object.fromEntries(columns),
  };
}
