import { inFile } from '../../engine/common/inputError.ts';
import { parseJson } from '../../engine/formats/site/json.ts';
import { decodeText } from '../../engine/formats/table/decode.ts';
import { readUserFile } from './userFile.ts';

/** What `check` makes of a JSON file. Its faults name the file. */
export function readJsonFile<Content>(path: string, check: (json: unknown) => Content): Content {
  const { bytes } = readUserFile(path);
  try {
    return check(parseJson(decodeText(bytes).text));
  } catch (error) {
    throw inFile(error, path);
  }
}
