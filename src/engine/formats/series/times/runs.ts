/** `count` times in a row, from index `from` on, that are each `distanceMs` after the one before. */
interface Run {
  from: number;
  count: number;
  distanceMs: number;
}

/** An evenly spaced file is one run, however long it is. */
export function* runsOf(timesMs: Float64Array): Generator<Run> {
  for (let from = 1; from < timesMs.length;) {
    const distanceMs = timesMs[from] - timesMs[from - 1];
    const count = endOfRun(timesMs, from, distanceMs) - from;
    yield { from, count, distanceMs };
    from += count;
  }
}

function endOfRun(timesMs: Float64Array, from: number, distanceMs: number): number {
  let to = from + 1;
  while (to < timesMs.length && timesMs[to] - timesMs[to - 1] === distanceMs) to++;
  return to;
}
