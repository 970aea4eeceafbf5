import { isRecord } from '../../site/fault.ts';
import type { Site } from '../../site/schema.ts';

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  return isRecord(value) ? `{${fieldsOf(value, inline).join(', ')}}` : JSON.stringify(value);
}

const fieldsOf = (record: object, write: (value: unknown, name: string) => string): string[] =>
  Object.entries(record)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${JSON.stringify(name)}: ${write(value, name)}`);

const block = (lines: string[], [opening, closing]: string, indent: string): string =>
  `${opening}\n${lines.map((line) => `${indent}  ${line}`).join(',\n')}\n${indent}${closing}`;

function spread(record: object, indent: string): string {
  const write = (value: unknown, name: string): string => {
    if (name === 'network') return spread(value as object, `${indent}  `);
    return Array.isArray(value) && isRecord(value[0]) ? block(value.map(inline), '[]', `${indent}  `) : inline(value);
  };
  return block(fieldsOf(record, write), '{}', indent);
}

/** A site file with one bus, branch or device a line, so that it can be edited by hand and compared. */
export const writeSite = (site: Site): string => `${spread(site, '')}\n`;
