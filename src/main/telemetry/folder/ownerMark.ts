import {
  closeSync,
  fsyncSync,
  openSync,
  readdirSync,
  readFileSync,
  existsSync,
  statSync,
  utimesSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { makeFolder, moveFile, PATIENCE_MS, removeFile, tidyAway } from '../../disk.ts';
import { codeOf, isFileError } from '../../files/userFile.ts';
import type { FolderRole } from '../../store/siteFolders.ts';

/** Enough of a feeder to tell it from another of the same name. */
const outlineSchema = z.object({ devices: z.array(z.string()), branches: z.array(z.string()).optional() });

export type Outline = z.output<typeof outlineSchema>;

const ownerSchema = z.object({
  siteUid: z.string(),
  site: z.string(),
  host: z.string(),
  dataDir: z.string(),
  /** As its owner reaches it. A mark that lies elsewhere is a copy. */
  folder: z.string(),
  /** Of the data folder's lock, if the mark was made by the process that operates it. */
  lockId: z.string().optional(),
  /** The site from which the folder was taken over. */
  takenFromUid: z.string().optional(),
  outline: outlineSchema.optional(),
  /** Its data folder runs against the simulator. */
  isSimulated: z.boolean().optional(),
});

export type Owner = z.output<typeof ownerSchema>;

/**
 * Marks are numbered, and the highest counts. A change of owner creates the next number exclusively, so of two that
 * try at once only one succeeds. That needs no lock, which a network share may lack and a crash would leave behind.
 */
export interface Mark {
  /** 0 where there is none. */
  number: number;
  /** Absent where there is no mark, or a crash left it unfinished. */
  owner?: Owner;
  /** When its owner last showed that it is running. */
  seenMs: number;
}

const UNFINISHED_TRIES = 10;
const UNFINISHED_PAUSE_MS = 20;
export const SET_ASIDE = 'set-aside';

const prefixOf = (role: FolderRole): string => `.feederdesk-${role}-owner.`;
const markPath = (folder: string, role: FolderRole, number: number): string => join(folder, prefixOf(role) + number);

/** A folder that is not there holds nothing. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(codeOf(error))) return [];
    throw error;
  }
}

const numbersIn = (folder: string, role: FolderRole): number[] =>
  namesIn(folder)
    .filter((name) => name.startsWith(prefixOf(role)))
    .map((name) => Number(name.slice(prefixOf(role).length)))
    .filter((number) => Number.isSafeInteger(number));

export function readMark(folder: string, role: FolderRole): Mark {
  for (let tries = 1; ; tries++) {
    const number = Math.max(0, ...numbersIn(folder, role));
    if (number === 0) return { number, seenMs: 0 };
    const path = markPath(folder, role, number);
    try {
      const owner = ownerSchema.parse(JSON.parse(readFileSync(path, 'utf8')));
      return { number, owner, seenMs: statSync(path).mtimeMs };
    } catch (error) {
      if (isFileError(error) && codeOf(error) !== 'ENOENT') throw error;
      if (tries === UNFINISHED_TRIES) return { number, seenMs: 0 };
      // Another process is writing or replacing it this very moment.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, UNFINISHED_PAUSE_MS);
    }
  }
}

/** Replaces the mark that was read. Undefined if another process has done so since. */
export function placeMark(folder: string, role: FolderRole, read: Mark, owner: Owner): Mark | undefined {
  const number = read.number + 1;
  const path = markPath(folder, role, number);
  makeFolder(folder);
  let descriptor: number;
  try {
    descriptor = openSync(path, 'wx');
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return undefined;
    throw error;
  }
  let isPlaced = false;
  try {
    writeSync(descriptor, `${JSON.stringify(owner)}\n`);
    fsyncSync(descriptor);
    isPlaced = Math.max(...numbersIn(folder, role)) === number;
  } finally {
    closeSync(descriptor);
    if (!isPlaced) tidyAway(path);
  }
  if (!isPlaced) return undefined;
  for (const older of numbersIn(folder, role).filter((one) => one < number)) tidyAway(markPath(folder, role, older));
  return { number, owner, seenMs: Date.now() };
}

export function removeMarks(folder: string, role: FolderRole): void {
  for (const number of numbersIn(folder, role)) removeFile(markPath(folder, role, number), PATIENCE_MS.brief);
}

/** A time of 0 says that the owner has stopped. */
export function stampMark(folder: string, role: FolderRole, { number }: Mark, seenMs: number): void {
  try {
    utimesSync(markPath(folder, role, number), new Date(seenMs), new Date(seenMs));
  } catch {
    // The mark has been deleted or replaced, which the next check finds.
  }
}

/** Moves files into a subfolder, under names that no reader takes for set points or measurements. */
export function setAside(folder: string, names: string[]): void {
  if (names.length > 0) makeFolder(join(folder, SET_ASIDE));
  for (const name of names) {
    const pathOf = (copy: number): string => join(folder, SET_ASIDE, `${name}.${copy}.old`);
    let copy = 1;
    while (existsSync(pathOf(copy))) copy++;
    try {
      moveFile(join(folder, name), pathOf(copy), PATIENCE_MS.brief);
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw error;
    }
  }
}

/** Also through a link, or in other letter case. */
export function isSameFolder(one: string, other: string): boolean {
  if (one === other) return true;
  try {
    const [a, b] = [one, other].map((path) => statSync(path, { bigint: true }));
    return a.ino !== 0n && a.ino === b.ino && a.dev === b.dev;
  } catch {
    return false;
  }
}
