// npm run schema: writes the JSON Schema of the site file, made from the zod schema that the product reads it with.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { z } from 'zod';
import { siteSchema } from '../src/engine/site/schema.ts';

export const SCHEMA_FILE = join(import.meta.dirname, '../schema/site.schema.json');

/** Describes what may be written, so a field with a default is optional. Draft 7 has the widest editor support. */
function convert(schema: z.core.$ZodType): z.core.JSONSchema.BaseSchema {
  return z.toJSONSchema(schema, {
    io: 'input',
    target: 'draft-7',
    // A list is a pipe: its input side checks the length, and only its output side knows the items.
    override({ zodSchema, jsonSchema }) {
      // A date also has its pattern, and a strict validator refuses a format that it has no plug-in for.
      delete jsonSchema.format;
      if (!(zodSchema instanceof z.ZodPipe && zodSchema.out instanceof z.ZodArray)) return;
      const items = convert(zodSchema.out.element);
      delete items.$schema;
      jsonSchema.items = items;
    },
  });
}

export function siteJsonSchema(): object {
  // The file's reader replaces such paths with the network that they hold, before `siteSchema` sees the site.
  const path = z.string().min(1);
  const network = z.union([
    siteSchema.shape.network,
    path.describe('The path of a network file, relative to the site file.'),
    z.array(path).min(1).describe('The paths of bus and branch tables, relative to the site file.'),
  ]);
  return convert(siteSchema.extend({ network }).meta({ title: 'feederdesk site file' }));
}

if (import.meta.main) {
  const options = { ...(await resolveConfig(SCHEMA_FILE)), filepath: SCHEMA_FILE };
  writeFileSync(SCHEMA_FILE, await format(JSON.stringify(siteJsonSchema()), options));
}
