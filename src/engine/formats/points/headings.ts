import { text, type Text } from '../../common/text.ts';
import { isBlank, shown, type Cell } from '../table/table.ts';

export type Radix = 'decimal' | 'hex';

interface Field {
  heading: Text;
  /** Folded spellings. Where a table has several, one from an earlier group is read. */
  names: string[];
}

export const FIELDS = {
  channel: {
    heading: text('Channel', '量测项'),
    names: [
      'channel channels channelname channellabel feederdesk feederdeskchannel 量测项 量测项名称 设定项',
      'measurement setpoint 量测 设定值',
    ],
  },
  /** A station's own name for a point. It is read only where there is no channel. */
  name: {
    heading: text('Description', '说明'),
    names: [
      'name pointname signal signalname label tag 名称 点名 点名称 测点名称 信号名称 遥测名称 遥信名称 通道',
      'description 描述 说明',
    ],
  },
  address: {
    heading: text('Address', '信息体地址'),
    names: [
      'ioa ioaaddress informationobjectaddress infoobjectaddress objectaddress 信息体地址 信息对象地址 信息体号 信息地址',
      'address addr pointaddress 104address iec104address 地址 点地址 104地址 遥测地址 遥信地址',
      'point pointno pointnumber 点号 104点号 遥测点号 遥信点号 转发点号',
    ],
  },
  scale: {
    heading: text('Scale', '系数'),
    names: [
      'scale scaling scalefactor scalingfactor factor multiplier coefficient 系数 比例系数 比例因子 转换系数 倍率',
    ],
  },
  offset: { heading: text('Offset', '偏移量'), names: ['offset 偏移 偏移量 偏移值 基值'] },
  invert: {
    heading: text('Invert', '是否取反'),
    names: [
      'invert inverted inversion inverse negate negated 是否取反 取反 取反标志 取反标识 遥信取反 遥测取反 极性取反 是否反相 反相',
    ],
  },
  unit: { heading: text('Unit', '单位'), names: ['unit units engineeringunit uom 单位 工程单位 量纲'] },
  station: { heading: text('Common address', '公共地址'), names: ['commonaddress ca coa casdu asduaddress 公共地址'] },
} satisfies Record<string, Field>;

export type FieldName = keyof typeof FIELDS;

const SPELLINGS = new Map(
  (Object.keys(FIELDS) as FieldName[]).flatMap((field) =>
    FIELDS[field].names.flatMap((group, rank) => group.split(' ').map((name) => [name, { field, rank }] as const)),
  ),
);

const LONGEST = 80;
const HEX = /hex(?:adecimal)?|十六进制|16\s?进制|[([]\s*(?:h|0x)\s*[)\]]|[\s_]h$/;
const DECIMAL = /dec(?:imal)?(?![a-z])|十进制|10\s?进制|[([]\s*d\s*[)\]]/;

const lowered = (cell: Cell | undefined): string =>
  typeof cell === 'string' && cell.length <= LONGEST ? cell.normalize('NFKC').toLowerCase() : '';

export function radixIn(cell: Cell | undefined): Radix | undefined {
  const [isHex, isDecimal] = [HEX, DECIMAL].map((pattern) => pattern.test(lowered(cell)));
  if (isHex === isDecimal) return undefined;
  return isHex ? 'hex' : 'decimal';
}

/** A heading may add a remark in brackets, or say the same in two languages. */
function spellingOf(cell: Cell): { field: FieldName; rank: number } | undefined {
  const bare = lowered(cell).replace(HEX, ' ').replace(DECIMAL, ' ');
  const unremarked = bare.replace(/[([].*[)\]]/s, '');
  const bilingual =
    /^(\p{sc=Han}+)(\P{sc=Han}+)$|^(\P{sc=Han}+)(\p{sc=Han}+)$/u.exec(unremarked.trim())?.slice(1) ?? [];
  const find = (name = ''): ReturnType<typeof spellingOf> => SPELLINGS.get(name.replace(/[^\p{L}\p{N}]/gu, ''));
  const halves = [...bilingual.filter(Boolean), ...(bilingual.length ? [] : unremarked.split('/'))].map(find);
  return (
    find(bare) ?? find(unremarked) ?? (halves.every((half) => half?.field === halves[0]?.field) ? halves[0] : undefined)
  );
}

export interface Header {
  columns: Partial<Record<FieldName, number>> & { address: number };
  radix?: Radix;
  /** A heading that stands twice, so that neither column can be preferred. */
  repeated?: string;
  unread: string[];
}

/** A row is a header if it names the address and one more field. `below` may say which column is hexadecimal. */
export function headerOf(cells: Cell[], below: Cell[] = []): Header | undefined {
  const found = cells.flatMap((cell, column) => {
    const spelling = spellingOf(cell);
    if (!spelling) return [];
    const radix = radixIn(cell) ?? radixIn(below[column]);
    // A spreadsheet spoils hexadecimal such as 40E1, so of a pair the decimal column is the safer.
    const doubt = radix ? Number(radix === 'hex') : 2;
    return { ...spelling, column, radix, order: 3 * spelling.rank + doubt };
  });
  const best = new Map(
    found.toSorted((a, b) => b.order - a.order || b.column - a.column).map((one) => [one.field, one]),
  );
  const address = best.get('address');
  if (!address || best.size < 2) return undefined;
  if (best.has('channel')) best.delete('name');
  const rival = found.find((one) => {
    const chosen = best.get(one.field);
    return one.field !== 'name' && one !== chosen && one.order === chosen?.order;
  });
  const read = new Set([...best.values()].map(({ column }) => column));
  return {
    columns: {
      ...Object.fromEntries([...best].map(([field, { column }]) => [field, column])),
      address: address.column,
    },
    radix: address.radix,
    repeated: rival && shown(cells[rival.column]),
    unread: cells.filter((cell, column) => !isBlank(cell) && !read.has(column)).map(shown),
  };
}
