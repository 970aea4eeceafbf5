import { text } from '../../../engine/common/text.ts';
import { InputError } from '../../../engine/common/inputError.ts';
import type { ImportNote } from '../../../engine/formats/network/notes.ts';
import { queriesOfSite } from '../../../engine/site/queries/index.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { openPath, readOpenSite } from '../../files/networkFile.ts';
import { labelled, say, tr } from './language.ts';
import { printNote } from './output.ts';

const LABELS = { leftOut: text('Left out', '未导入'), assumed: text('Assumed', '假定') };

export function printNotes(notes: ImportNote[]): void {
  for (const note of notes) printNote(labelled(say(LABELS[note.kind]), say(note.text)));
}

/** Values that are legal but probably slips. The command goes on with them. */
export function printQueries(path: string, site: Site): void {
  for (const { note } of queriesOfSite(site)) printNote(tr(`Check ${path}, ${note.en}`, `请核对 ${path}，${note.zh}`));
}

/** A command's SITE. What its import left out or assumed, and what is improbable in it, goes to standard error. */
export async function readSiteArgument(path: string): Promise<Site> {
  const { site, notes } = await readOpenSite(openPath(path), 'planning');
  printNotes(notes);
  printQueries(path, site);
  return site;
}

/** Some faults of a site show only once a day is solved. Those that name a field belong to its file. */
export const blameSiteFile =
  (path: string) =>
  (error: unknown): never => {
    throw error instanceof InputError && error.faults.every((fault) => fault.path) ? error.inFile(path) : error;
  };
