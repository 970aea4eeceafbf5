import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { endMsOf, lengthOf, type Profiles } from '../../engine/series/profiles.ts';
import { digestOf } from './sql.ts';

export const bytesOf = (values: Float64Array): Uint8Array =>
  new Uint8Array(values.buffer, values.byteOffset, values.byteLength);

/** The columns in which a table keeps a series. */
interface SampleRow {
  start_ms: number;
  end_ms: number;
  step_minutes: number;
  columns: string;
  digest: string;
  samples: Buffer;
}

export function sampleRowOf(profiles: Profiles): SampleRow {
  const { startMs, stepMinutes } = profiles;
  const columns = JSON.stringify(Object.keys(profiles.columns));
  const samples = Buffer.concat(Object.values(profiles.columns).map(bytesOf));
  return {
    start_ms: startMs,
    end_ms: endMsOf(profiles),
    step_minutes: stepMinutes,
    columns,
    digest: digestOf(`${startMs} ${lengthOf(profiles)} ${stepMinutes} ${columns}`, samples),
    samples: deflateRawSync(samples, { level: 1 }),
  };
}

export function profilesIn(
  { startMs, stepMinutes, columns }: { startMs: number; stepMinutes: number; columns: string[] },
  blob: Buffer,
): Profiles {
  const samples = new Float64Array(new Uint8Array(inflateRawSync(blob)).buffer);
  const length = samples.length / columns.length;
  const entries = columns.map((name, index) => [name, samples.subarray(index * length, (index + 1) * length)]);
  return { startMs, stepMinutes, columns: Object.fromEntries(entries) as Profiles['columns'] };
}
