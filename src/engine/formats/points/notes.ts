import { literal, text, type Text } from '../../common/text.ts';
import { shown, type Sheet } from '../table/table.ts';
import type { Entry } from './entries.ts';
import { isInverted } from './inversion.ts';
import { isUnfilled } from './scaling.ts';
import type { Section } from './sections.ts';

const MOST_NAMED = 8;

function listed(names: (string | Text)[], note: (names: Text) => Text): Text[] {
  const all = [...new Set(names)].map((name) => (typeof name === 'string' ? literal(name) : name));
  const [first, more] = [all.slice(0, MOST_NAMED), all.length > MOST_NAMED ? '…' : ''];
  const quoted = text(
    first.map(({ en }) => `"${en}"`).join(', ') + more,
    first.map(({ zh }) => `“${zh}”`).join('') + more,
  );
  return all.length ? [note(quoted)] : [];
}

export function layoutNotes(used: Section[], unusedSheets: Sheet[]): Text[] {
  const headings = (sections: Section[], field: 'address' | 'name'): string[] =>
    sections.map(({ header, columns }) => shown(header.cells[columns[field] ?? -1]));
  const byName = used.filter(({ columns }) => columns.channel === undefined);
  const byCount = headings(used, 'address').filter((heading) => /点号|point\s*(n|$)/i.test(heading));
  return [
    ...listed(headings(byName, 'name'), ({ en, zh }) =>
      text(
        `No column is headed "Channel", so channels are read from ${en}. A row with any other name is left out.`,
        `没有“量测项”列，量测项取自${zh}列。名称不是量测项的行已略过。`,
      ),
    ),
    ...listed(byCount, ({ en, zh }) =>
      text(
        `Addresses are read from ${en}. Check that it holds information object addresses, and does not just count the rows.`,
        `地址取自${zh}列。请确认该列是信息体地址，而不只是行的序号。`,
      ),
    ),
    ...listed(
      used.flatMap(({ unread }) => unread),
      ({ en, zh }) => text(`Columns not read: ${en}.`, `未读取的列：${zh}。`),
    ),
    ...listed(
      unusedSheets.map(({ name }) => shown(name)),
      ({ en, zh }) => text(`Sheets that gave no point: ${en}.`, `未读到点的工作表：${zh}。`),
    ),
  ];
}

/** Among scales that are filled in, an empty one may have been forgotten. A state needs none. */
export function unscaledNotes(entries: Entry[]): Text[] {
  const unscaled = entries.filter(
    ({ cells, section: { columns }, named }) =>
      columns.scale !== undefined && isUnfilled(cells[columns.scale]) && named.channels[0].units.length > 0,
  );
  if (!unscaled.length) return [];
  const [{ place }] = unscaled;
  return [
    text(
      `Rows with no scale are given 1: ${unscaled.length}, the first being ${place.en}.`,
      `有 ${unscaled.length} 行未填系数，按 1 处理，首次出现在${place.zh}。`,
    ),
  ];
}

export function invertedNotes(entries: Entry[]): Text[] {
  const channels = entries.filter(isInverted).map(({ named }) => named.channels[0]);
  const [states, others] = [true, false].map((wanted) =>
    channels.filter(({ isState }) => isState === wanted).map(({ title }) => title),
  );
  return [
    ...listed(states, ({ en, zh }) =>
      text(
        `States that the file inverts are given scale −1 and offset 1 (${states.length} in all): ${en}.`,
        `文件中要求取反的 ${states.length} 个状态量，已设为系数 −1、偏移量 1：${zh}。`,
      ),
    ),
    ...listed(others, ({ en, zh }) =>
      text(
        `Measurements that the file inverts have the sign of their scale changed (${others.length} in all): ${en}.`,
        `文件中要求取反的 ${others.length} 个量测，其系数已变号：${zh}。`,
      ),
    ),
  ];
}

export const LETTERS_NOTE = text(
  'A column that has addresses such as 400A is read as hexadecimal throughout.',
  '含 400A 这类地址的列，整列按十六进制读取。',
);
