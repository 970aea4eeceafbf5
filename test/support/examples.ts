import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseSite } from '../../src/engine/site/parse.ts';
import type { Site } from '../../src/engine/site/schema.ts';
import { examplesDir } from '../../src/main/paths.ts';

export const exampleSite = (name = 'ieee33'): Site =>
  parseSite(JSON.parse(readFileSync(join(examplesDir, `${name}.json`), 'utf8')));
