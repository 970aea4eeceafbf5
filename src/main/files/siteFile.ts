import { readFileSync } from 'node:fs';
import { InputError } from '../../engine/common/inputError.ts';
import { parseJson, withLines } from '../../engine/formats/site/json.ts';
import { parseSite } from '../../engine/site/parse.ts';
import type { Site } from '../../engine/site/schema.ts';

export function readSiteFile(path: string): Site {
  const source = new TextDecoder().decode(readFileSync(path));
  try {
    return parseSite(parseJson(source));
  } catch (error) {
    throw error instanceof InputError ? withLines(error, source).inFile(path) : error;
  }
}
