import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseSite } from '../../../engine/site/parse.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { examplesDir } from '../../paths.ts';

export const readExampleSite = (name = 'ieee33'): Site =>
  parseSite(JSON.parse(readFileSync(join(examplesDir, `${name}.json`), 'utf8')));
