import stringWidth from 'string-width';
import type { SolveProgress } from '../../../engine/dispatch/solver.ts';

export const EXIT = { done: 0, failed: 1, badInput: 2, violated: 3 };

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

/** Control characters in a name must not drive the terminal. */
export const printable = (line: string): string => line.replace(/[^\P{Cc}\n]/gu, '\uFFFD');

export function printLines(...lines: string[]): void {
  process.stdout.write(`${printable(lines.join('\n'))}\n`);
}

/** Notes, progress and errors go to standard error, so that standard output holds only the result. */
export const printNote = (line: string): void => console.error(printable(line));

/** Columns of numbers stand to the right, others to the left. */
export function printTable(header: string[], rows: (string | number)[][]): void {
  const lines = [header, ...rows.map((row) => row.map(String))].map((line) => line.map(printable));
  const columns = header.map((_, column) => ({
    width: lines.reduce((widest, line) => Math.max(widest, stringWidth(line[column] ?? '')), 0),
    isNumeric: rows.every((row) => /^[-+]?[\d.,%]*$/.test(String(row[column] ?? ''))),
  }));
  const aligned = (cell: string, column: number): string => {
    const padding = ' '.repeat(columns[column].width - stringWidth(cell));
    return columns[column].isNumeric ? padding + cell : cell + padding;
  };
  printLines(lines.map((line) => line.map(aligned).join('  ').trimEnd()).join('\n'));
}

/** Shows progress on standard error while `work` runs: one line that is redrawn, or a line every few seconds in a log. */
export async function withProgress<Result>(
  label: string,
  work: (onProgress: (progress: SolveProgress) => void) => Promise<Result>,
): Promise<Result> {
  const { isTTY } = process.stderr;
  const intervalMs = isTTY ? 200 : 5000;
  let shownMs = performance.now();
  try {
    return await work(({ fraction }) => {
      if (performance.now() - shownMs < intervalMs) return;
      shownMs = performance.now();
      const line = `${label} ${Math.floor(100 * fraction)}%`;
      process.stderr.write(isTTY ? `\r${line}` : `${line}\n`);
    });
  } finally {
    if (isTTY) process.stderr.write('\r\x1b[K');
  }
}

/** Resolves when the user or the system asks the process to stop. */
export const untilStopped = (): Promise<void> =>
  new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
  });
