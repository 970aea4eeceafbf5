import type { InputFault } from '../../common/inputError.ts';
import { text, type Text } from '../../common/text.ts';
import { shownAddress } from '../../common/typed/objectAddress.ts';
import { shown, WHOLE_FILE, type Cell } from '../table/table.ts';
import type { PointChannel } from './vocabulary.ts';

export const fault = (code: string, place: Text, cause: Text, cure: Text): InputFault => ({
  code: `points.${code}`,
  place,
  cause,
  cure,
});

export const noHeader = (): InputFault =>
  fault(
    'noHeader',
    WHOLE_FILE,
    text('No row has headings for both the channel and the address.', '没有同时含量测项和信息体地址列名的表头行。'),
    text(
      'Head two columns "Channel" and "Address", or start from the template.',
      '请将两列分别命名为“量测项”和“信息体地址”，或从模板开始填写。',
    ),
  );

export const noPoints = (): InputFault =>
  fault(
    'none',
    WHOLE_FILE,
    text('No row has both a channel of this site and an address.', '没有同时填写本站点量测项和信息体地址的行。'),
    text(
      'Fill in both for each point, in columns headed "Channel" and "Address". The template lists the usual channels.',
      '请在“量测项”和“信息体地址”两列中为每个点填写内容。模板中列有常用量测项。',
    ),
  );

export const tooMany = (count: number, most: number): InputFault =>
  fault(
    'tooMany',
    WHOLE_FILE,
    text(
      `It has ${count} points, and a list holds at most ${most}.`,
      `文件中有 ${count} 个点，而一张点表最多 ${most} 个。`,
    ),
    text('Clear the channel of the points that you do not need.', '请清空不需要的点的量测项。'),
  );

export const repeatedHeading = (place: Text, heading: string): InputFault =>
  fault(
    'heading',
    place,
    text(`The column "${heading}" means the same as one before it.`, `“${heading}”列与前面的某一列含义相同。`),
    text(
      'Remove or rename one. Put tables that stand side by side on sheets of their own.',
      '请删除或重命名其中一列。并排的表格请分别放入不同的工作表。',
    ),
  );

export const openRadix = (place: Text, typed: string): InputFault =>
  fault(
    'radix',
    place,
    text(`The address ${typed} may be decimal or hexadecimal.`, `地址 ${typed} 可能是十进制，也可能是十六进制。`),
    text(
      'Choose which, or head the column "Address (hex)" or "Address (decimal)".',
      '请选择进制，或将该列命名为“信息体地址（十六进制）”或“信息体地址（十进制）”。',
    ),
  );

export const badAddress = (place: Text, cell: Cell): InputFault =>
  fault(
    'address',
    place,
    text(`"${shown(cell)}" is not an address.`, `“${shown(cell)}”不是有效的信息体地址。`),
    text(
      'Write a whole number from 0 to 16777215, or hexadecimal such as 4001H.',
      '请填写 0 至 16777215 的整数，或十六进制数，如 4001H。',
    ),
  );

export const spoiltAddress = (place: Text, cell: Cell, meant: string): InputFault =>
  fault(
    'address',
    place,
    text(
      `The spreadsheet seems to have turned ${meant} into the number ${shown(cell)}.`,
      `电子表格似乎把 ${meant} 转成了数值 ${shown(cell)}。`,
    ),
    text(`Write the address with an H: ${meant}H.`, `请在地址后加 H：${meant}H。`),
  );

export const addressTwice = (place: Text, address: number, first: Text): InputFault =>
  fault(
    'addressTwice',
    place,
    text(
      `The address ${shownAddress(address)} is also in ${first.en}.`,
      `地址 ${shownAddress(address)} 与${first.zh}重复。`,
    ),
    text(
      'Give each point its own information object address, not its number within a sheet.',
      '请为每个点填写各自的信息体地址，而非其在工作表中的序号。',
    ),
  );

export const channelTwice = (place: Text, { label, title }: PointChannel, first: Text): InputFault =>
  fault(
    'channelTwice',
    place,
    text(`"${label}" is also in ${first.en}.`, `“${title.zh}”与${first.zh}重复。`),
    text('Clear the channel in one of the two rows.', '请清空其中一行的量测项。'),
  );

export function unclearChannel(place: Text, cell: Cell, channels: PointChannel[]): InputFault {
  const labels = channels.map(({ label }) => label);
  return fault(
    'channel',
    place,
    text(`"${shown(cell)}" fits more than one channel.`, `“${shown(cell)}”对应多个量测项。`),
    text(`Write one of: ${labels.join(', ')}.`, `请填写以下之一：${labels.join('、')}。`),
  );
}

export function badUnit(place: Text, cell: Cell, { label, title, units }: PointChannel): InputFault {
  const signs = units.map((unit) => (unit === 'percent' ? '%' : unit));
  return fault(
    'unit',
    place,
    text(`"${label}" cannot be given in "${shown(cell)}".`, `“${title.zh}”不能以“${shown(cell)}”为单位。`),
    signs.length
      ? text(`Use one of: ${signs.join(', ')}.`, `请使用以下之一：${signs.join('、')}。`)
      : text('Leave the unit empty.', '请将单位留空。'),
  );
}

export const twoUnits = (place: Text): InputFault =>
  fault(
    'unit',
    place,
    text('The unit after the channel differs from the one in the unit column.', '量测项后注明的单位与单位列不一致。'),
    text('Keep the one that is right.', '请只保留正确的一个。'),
  );

export const badNumber = (place: Text, heading: Text, cell: Cell): InputFault =>
  fault(
    'number',
    place,
    text(
      `The ${heading.en.toLowerCase()} "${shown(cell)}" is not a number.`,
      `${heading.zh}“${shown(cell)}”不是数值。`,
    ),
    text('Write a number such as 0.01, or leave it empty.', '请填写数值（如 0.01），或留空。'),
  );

export const unclearNumber = (place: Text, cell: Cell): InputFault =>
  fault(
    'number',
    place,
    text(
      `The mark in "${shown(cell)}" may be a decimal mark or may group thousands.`,
      `“${shown(cell)}”中的符号可能是小数点，也可能是千位分隔符。`,
    ),
    text('Write it with no mark, or with a fourth decimal place.', '请去掉该符号，或补写第四位小数。'),
  );

export const zeroScale = (place: Text): InputFault =>
  fault(
    'scale',
    place,
    text('A scale of 0 makes every value the same.', '系数为 0 会使所有数值相同。'),
    text('Use 1 for a value that needs none.', '无需换算时请填 1。'),
  );

export const notScaled = (place: Text): InputFault =>
  fault(
    'scale',
    place,
    text('Set points are served as they are, with no scale or offset.', '设定值按原值提供，不支持系数和偏移量。'),
    text('Leave both empty, and scale the value in the control system.', '请将两者留空，并在控制系统中换算。'),
  );

export const badInvert = (place: Text, cell: Cell): InputFault =>
  fault(
    'invert',
    place,
    text(`"${shown(cell)}" does not say whether to invert the point.`, `无法从“${shown(cell)}”判断该点是否取反。`),
    text('Write yes or no, or leave it empty for no.', '请填写“是”或“否”，留空表示不取反。'),
  );

export const scaledAndInverted = (place: Text): InputFault =>
  fault(
    'invert',
    place,
    text(
      'This state is inverted, and also has a scale or an offset of its own.',
      '该状态量既要取反，又另有系数或偏移量。',
    ),
    text('Clear the scale and the offset, or do not invert it.', '请清空系数和偏移量，或改为不取反。'),
  );

export const notInverted = (place: Text): InputFault =>
  fault(
    'invert',
    place,
    text('Set points are served as they are, and cannot be inverted.', '设定值按原值提供，不支持取反。'),
    text('Write no, and invert the value in the control system.', '请填写“否”，并在控制系统中取反。'),
  );

export const otherStation = (place: Text, cell: Cell, first: Cell): InputFault =>
  fault(
    'station',
    place,
    text(
      `Its common address is ${shown(cell)}, but that of the rows before it is ${shown(first)}.`,
      `该行的公共地址为 ${shown(cell)}，而之前各行为 ${shown(first)}。`,
    ),
    text('Make one file for each common address.', '请为每个公共地址单独建一个文件。'),
  );

export const moreFaults = (count: number): InputFault =>
  fault(
    'more',
    WHOLE_FILE,
    text(`Rows with a fault in all: ${count}.`, `共有 ${count} 行存在错误。`),
    text('Correct these, and import it again to see the rest.', '请先更正以上各行，再次导入以查看其余错误。'),
  );
