import type { AlarmCondition } from '../../../engine/alarms/condition.ts';
import type { InputFault } from '../../../engine/common/inputError.ts';
import type { Text } from '../../../engine/common/text.ts';
import type { WatchedFile } from '../../store/live.ts';
import type { FolderFile } from './watchedFolder.ts';

/** One try at a file. A try that has begun and has not been ended counts as a crash at the next. */
export interface Attempt {
  /** Undefined if the reader died, which counts as a crash too. The bytes may be moved to another thread. */
  read: (bytes: Uint8Array) => Promise<Store | undefined>;
  end: () => void;
}

/** Stores what was read, a little at a time. `isOpen`: the file's last row may still grow. */
export type Store = (isOpen: boolean, onShare?: (stored: number) => void) => Promise<void>;

/** The site's record of its watched files. */
export interface FileRecords {
  /** The command line may move the folder while it is watched. */
  folderPath: () => string;
  /** Marks the folder as the site's. Gives the alarm if it is another's. */
  claim: (path: string) => AlarmCondition | undefined;
  find: (name: string) => WatchedFile | undefined;
  /** Call it after each listing, with every file that is still to be taken. It tells when each came. */
  noteWaiting: (files: FolderFile[], listedMs: number) => void;
  /** Drops the progress of every other file. */
  keepOnly: (names: Set<string>) => void;
  /** It was left for the background, or a try at it crashed. */
  isDeferred: (name: string) => boolean;
  /** Keeps the file's place in the order of arrival, for when newer files are stored before it. */
  defer: (file: FolderFile) => void;
  /** Runs the background work of all sites one file at a time. */
  inTurn: (work: () => Promise<void>) => Promise<void>;
  /** Throws an `InputError` for a file whose tries are used up. */
  begin: (file: FolderFile, bytes: Uint8Array, isInBackground: boolean) => Attempt;
  /** What an error says is wrong with a file. Throws it again if the file is not to blame. */
  blame: (file: FolderFile, error: unknown) => { message: Text; faults: InputFault[] };
  reject: (file: FolderFile, reason: Text, faults: InputFault[]) => void;
}
