import { InputError } from '../../common/inputError.ts';
import { text, type Text } from '../../common/text.ts';
import { combineProfiles, commonGrid } from '../../series/combine.ts';
import type { Profiles } from '../../series/profiles.ts';
import { checkLimit } from '../table/limits.ts';
import { whichColumn } from './mapping/columns.ts';
import { interpret } from './mapping/interpret.ts';
import { fileNotes } from './mapping/notes.ts';
import type { Interpretation, ProfileOptions, SeriesFile } from './mapping/outcome.ts';

export interface ProfilesReading {
  profiles: Profiles;
  /** All that was assumed, converted or filled. */
  notes: Text[];
}

/** Users' time-series files as the profiles that a site needs. Short gaps are filled; longer ones stay NaN. */
export async function readProfiles(sources: SeriesFile[], options: ProfileOptions = {}): Promise<ProfilesReading> {
  return profilesOf(await interpret(sources, options));
}

export function profilesOf({ files, series }: Interpretation): ProfilesReading {
  const faults = [...files, ...series].flatMap((outcome) => outcome.faults);
  if (faults.length) throw new InputError([...new Map(faults.map((fault) => [JSON.stringify(fault), fault])).values()]);
  const parts = files.flatMap((file): Profiles[] => {
    const own = series.flatMap(({ file: from, wanted, converted }) =>
      from === file && converted ? [[wanted.name, converted.values]] : [],
    );
    if (!file.table || !own.length) return [];
    const { startMs, stepMinutes, offsetsMinutes } = file.table.grid;
    return [{ startMs, stepMinutes, offsetsMinutes, columns: Object.fromEntries(own) }];
  });
  const [{ table, source }] = files;
  if (!parts.length && table) {
    const cause = text(
      'None of its columns is load, pv or wind.',
      '文件中没有负荷（“load”）、光伏（“pv”）或风电（“wind”）列。',
    );
    throw whichColumn(table, table.columns, cause, '--column load=NAME').inFile(source.name);
  }
  const { length } = commonGrid(parts);
  checkLimit('rows', length);
  checkLimit('cells', length * series.filter(({ converted }) => converted).length);
  return {
    profiles: parts.length === 1 ? parts[0] : combineProfiles(parts),
    notes: [
      ...files.flatMap((file) => fileNotes(file, series, files.length > 1)),
      ...series.flatMap(({ notes }) => notes),
    ],
  };
}
