import * as XLSX from '@e965/xlsx';
import { describe, expect, test } from 'vitest';
import { describeFault } from '../../../src/engine/common/inputError.ts';
import type { Radix } from '../../../src/engine/formats/points/headings.ts';
import { readPoints } from '../../../src/engine/formats/points/readPoints.ts';
import { measuredVocabulary, orderedVocabulary } from '../../../src/engine/formats/points/vocabulary.ts';
import { writePoints } from '../../../src/engine/formats/points/writePoints.ts';
import { exampleSite } from '../../support/examples.ts';
import { BATTERY, TAP_CHANGER, twoBuses } from '../../support/problems.ts';
import { refusalOf, refusalTextOf } from '../../support/refusal.ts';
import { bytesOf, workbookOf } from '../../support/seriesFiles.ts';

const site = exampleSite();
site.grid.tapChanger = TAP_CHANGER;
const measured = measuredVocabulary(site);
const ordered = orderedVocabulary(site);
const read = (content: string | Uint8Array, radix?: Radix) => readPoints(bytesOf(content), measured, { radix });
const pairs = async (...args: Parameters<typeof read>) =>
  (await read(...args)).points.map(({ channel, address }) => [channel, address]);
const listOf = (heading: string, ...addresses: string[]) =>
  [`channel,${heading}`, ...addresses.map((address, at) => `voltage:${at + 1},${address}`)].join('\n');
const addresses = async (...args: Parameters<typeof read>) => (await pairs(...args)).map(([, address]) => address);

test.each(['xlsx', 'biff8'] as const)(
  'a Chinese %s workbook of states and measurements is read whole',
  async (bookType) => {
    const sheets = {
      说明: [['城北站 104 转发表']],
      遥信: [
        ['遥信点表'],
        [],
        ['序号', '点号', '信息体地址（十六进制）', '描述', '量测项'],
        [1, 0, '0001', '601 开关', '开关 26-6'],
        [2, 1, '0002', '事故总', ''],
        [3, 2, 10, '备用', '备用'],
      ],
      遥测: [
        ['点号', '信息体地址(H)', '量测项', '系数', '偏移量', '单位'],
        [0, 4001, '并网点有功', 0.001, '', 'MW'],
        [1, '400A', '节点 18 电压', '1/100', -0.5, '千伏'],
        [2, '', '负荷'],
        [3, '0x4010', 'ESS14荷电状态（%）'],
        [4, 4011, '分接头档位', 1, 0, '档'],
        ['制表日期', '', '2026-06-18'],
      ],
    };
    const { points, skipped, radix, notes } = await read(workbookOf(sheets, { bookType }));
    expect(points).toEqual([
      { channel: 'closed:6-26', address: 1, scale: 1, offset: 0 },
      { channel: 'gridKw', address: 16385, scale: 0.001, offset: 0, unit: 'MW' },
      { channel: 'voltage:18', address: 16394, scale: 0.01, offset: -0.5, unit: 'kV' },
      { channel: 'soc:ESS14', address: 16400, scale: 1, offset: 0, unit: 'percent' },
      { channel: 'tap', address: 16401, scale: 1, offset: 0 },
    ]);
    expect([skipped, radix]).toEqual([{ noChannel: 2, noAddress: 1 }, null]);
    expect(notes.map(({ en }) => en)).toEqual([
      'Rows with no scale are given 1: 1, the first being sheet "遥测", row 5.',
      'Columns not read: "序号", "点号", "描述".',
      'Sheets that gave no point: "说明".',
    ]);
  },
);

test.each([
  'Channel,IOA',
  'MEASUREMENT;Information Object Address',
  '量测项 Channel,地址/Address',
  'channel_name\tObject address (dec)',
  'Signal name,Point No.',
])('the header %s is understood', async (header) => {
  const [separator] = /[,;\t]/.exec(header)!;
  expect(await pairs(`${header}\nVoltage at bus 18 (kV)${separator}16385`)).toEqual([['voltage:18', 16385]]);
});

test('tables above each other may order their columns differently', async () => {
  const file = 'States\nIOA,Channel\n1,closed:1-2\n\nMeasurements\nChannel,Unit,IOA\ngridKw,kw,4001H';
  expect(await pairs(file)).toEqual([
    ['closed:1-2', 1],
    ['gridKw', 16385],
  ]);
});

test('where a station’s own names stand for channels, the rest are counted and it is said', async () => {
  const { points, skipped, notes } = await read('名称,点号\n并网点有功,16385\n主变油温,16386');
  expect([points.length, skipped.noChannel]).toEqual([1, 1]);
  expect(notes.map(({ en }) => en).join()).toMatch(/read from "名称".*does not just count/);
});

describe('addresses', () => {
  test.each([
    ['IOA (hex)', ['4001', '10'], [16385, 16], null],
    ['地址（十进制）', ['4001', '4002h'], [4001, 16386], null],
    ['address', ['4009', '400A', '4010'], [16393, 16394, 16400], null],
    ['address', ['４００１Ｈ', '0X4002', '4003 H', '7'], [16385, 16386, 16387, 7], null],
    ['address', ['"16,385"', '16386.0', '12'], [16385, 16386, 12], 'decimal'],
    ['address', ['16385', '4002H'], [16385, 16386], 'decimal'],
  ])('under "%s", %j are %j', async (heading, typed, meant, assumed) => {
    const { points, radix } = await read(listOf(heading, ...typed));
    expect([points.map(({ address }) => address), radix]).toEqual([meant, assumed]);
  });

  test.each([
    [['4001'], [4001], [16385]],
    [['0010'], [10], [16]],
    [
      ['12', '4001H'],
      [12, 16385],
      [18, 16385],
    ],
  ])('%j may be either, so the radix is asked for', async (typed, decimal, hex) => {
    const file = listOf('address', ...typed);
    expect(await refusalTextOf(read(file))).toMatch(/^points.radix: row 2: The address \d+ may be decimal or hex/);
    expect([await addresses(file, 'decimal'), await addresses(file, 'hex')]).toEqual([decimal, hex]);
  });

  test('hexadecimal on one sheet, or in rows with no channel, puts the rest in doubt', async () => {
    const header = ['channel', 'address'];
    const book = workbookOf({ 遥信: [header, ['tap', 12]], 遥测: [header, ['gridKw', '400A']] });
    expect(await refusalTextOf(read(book))).toContain('sheet "遥信", row 2: The address 12 may be');
    expect(await addresses(book, 'decimal')).toEqual([12, 16394]);
    expect(await refusalTextOf(read('channel,address\ntap,12\n,4001'))).toMatch(/^points.radix/);
  });

  test('a second header row may give the radix, and the decimal column of a pair is read', async () => {
    expect(await addresses('channel,address\n,(hex)\ntap,4001')).toEqual([16385]);
    expect(await addresses('channel,IOA hex,IOA dec\ntap,400,16609')).toEqual([16609]);
  });

  test('40E1, which a spreadsheet turns into 400, is not taken for 400H', async () => {
    const rows = [
      ['channel', 'IOA (hex)'],
      ['', '40DF'],
      ['', 40],
      ['tap', 400],
    ];
    expect(await refusalTextOf(read(workbookOf({ 遥测: rows })))).toContain(
      'row 4: The spreadsheet seems to have turned 40E1',
    );
    expect(await addresses(listOf('IOA (hex)', '40DF', '40E0', '40E1'))).toEqual([16607, 16608, 16609]);
  });
});

test('a decimal comma is read, and a mark that may group thousands is asked about', async () => {
  const header = 'channel;address;scale;offset\n';
  expect((await read(`${header}gridKw;1;0,25;1,500`)).points).toMatchObject([{ scale: 0.25, offset: 1.5 }]);
  expect(await refusalTextOf(read(`${header}gridKw;1;1.000`))).toContain('may be a decimal mark or may group');
});

test('each fault has its sheet, row, cause and cure, in both languages', async () => {
  const rows = [
    ['Channel', 'IOA (decimal)', 'Scale', 'Unit', 'Common address'],
    ['gridKw', 1, 1, 'kW', 1],
    ['voltage:99', 2],
    ['Feeder-head power', 3],
    ['tap', 1],
    ['load', 1.5],
    ['pv', 16_777_216],
    ['wind', 4, 'ten'],
    ['gridKvar', 5, 0],
    ['voltage:2', 6, 1, 'kW'],
    ['flowKw:1-2', 7, 1, '0.1kW'],
    ['voltage:3 (kV)', 8, 1, 'V'],
    ['voltage:4', 9, 1, '', 2],
  ];
  const { faults } = await refusalOf(read(workbookOf({ Points: rows })));
  expect(faults.map(({ code }) => code.replace('points.', '')).join(' ')).toBe(
    'channel channelTwice addressTwice address address number scale unit unit unit station',
  );
  expect(faults.map(({ place }) => place.en)).toEqual(rows.slice(2).map((_, at) => `sheet "Points", row ${at + 3}`));
  expect(describeFault(faults[1], 'zh')).toBe(
    '工作表“Points”第 4 行：“并网点有功”与工作表“Points”第 2 行重复。请清空其中一行的量测项。',
  );
});

test.each([
  ['time,load\n10:00,1', 'noHeader'],
  ['channel,address\ngridKw,\n,7', 'none'],
  ['channel,address,channel,address\ngridKw,1,tap,2', 'heading'],
])('%j is refused as %s', async (file, code) => {
  expect((await refusalOf(read(file))).faults).toMatchObject([{ code: `points.${code}` }]);
});

describe('an invert column', () => {
  test.each(['是否取反', '取反', 'Invert', 'Inverted?', 'Negate (Y/N)'])('is read under %s', async (heading) => {
    const rows = ['closed:6-26,1,,,是', 'closed:1-2,2,,,否', 'closed:2-3,3,-1,1,Y', 'closed:3-4,4,-1,1,'];
    const { points, notes } = await read(
      [`channel,address,scale,offset,${heading}`, ...rows, 'gridKw,5,0.1,2,TRUE', 'tap,6,1,9,1', 'pv,7,2,,0'].join(
        '\n',
      ),
    );
    expect(points.map(({ scale, offset }) => `${scale} ${offset}`).join()).toBe('-1 1,1 0,-1 1,-1 1,-0.1 2,-1 9,2 0');
    expect(notes.map(({ en }) => en)).toEqual([
      'States that the file inverts are given scale −1 and offset 1 (2 in all): "Switch 6-26", "Switch 2-3".',
      'Measurements that the file inverts have the sign of their scale changed (2 in all): "Feeder-head power", "Tap".',
    ]);
  });

  test('may hold a workbook’s true and false', async () => {
    const rows = [
      ['channel', 'address', 'invert'],
      ['gridKw', 1, true],
      ['pv', 2, false],
    ];
    expect((await read(workbookOf({ Points: rows }))).points).toMatchObject([{ scale: -1 }, { scale: 1 }]);
  });

  test.each([
    ['closed:1-2,1,,常闭', measured, '"常闭" does not say whether'],
    ['gridKw,1,,x', measured, '"x" does not say whether'],
    ['closed:1-2,1,2,yes', measured, 'This state is inverted, and also has a scale'],
    ['kw:ESS14,1,,yes', ordered, 'Set points are served as they are, and cannot be inverted'],
  ])('refuses %s', async (row, vocabulary, cause) => {
    const refusal = await refusalTextOf(readPoints(bytesOf(`channel,address,scale,invert\n${row}`), vocabulary));
    expect(refusal).toContain(`points.invert: row 2: ${cause}`);
  });
});

test.each([
  ['soc:B1', measured, '如“ESS14 荷电状态”'],
  ['99号节点电压', measured, '如“节点 1 电压”、“节点 2 电压”'],
  ['城东线有功', measured, '“并网点有功”'],
  ['flowKw:2-1', measured, '方向相反：请使用“支路 1-2 有功潮流”'],
  ['储能', ordered, '“ESS14 有功设定值”'],
])('for the unknown %s, Chinese offers the names on the screens', async (typed, vocabulary, offer) => {
  const { faults } = await refusalOf(readPoints(bytesOf(`channel,address\n${typed},1`), vocabulary));
  expect(faults[0].cure.zh).toContain(offer);
  expect(faults[0].cure.zh).not.toMatch(/[a-z]/);
});

test('a file of many faults or too many points says how many', async () => {
  const file = listOf('address', ...Array(30).fill('x'));
  expect((await refusalOf(read(file))).faults.slice(20)).toMatchObject([
    { cause: { en: expect.stringContaining('30') } },
  ]);
  expect(await refusalTextOf(readPoints(bytesOf(file), measured, { mostPoints: 29 }))).toMatch(/^points.tooMany/);
});

test('our own station takes set points, each as often as wanted, but no scale or other unit', async () => {
  const served = (rows: string) => readPoints(bytesOf(`设定项,IOA,scale,unit\n${rows}`), ordered);
  const { points } = await served('ESS14 有功设定值,1,1,kW\nkw:ess14,2\nHeartbeat,3');
  expect(points.map(({ channel }) => channel)).toEqual(['kw:ESS14', 'kw:ESS14', 'heartbeat']);
  const { faults } = await refusalOf(served('gridKw,1\ntap,2,10\nkw:ESS14,3,,MW'));
  expect(faults.map(({ code }) => code)).toEqual(['points.channel', 'points.scale', 'points.unit']);
});

describe.each(['en', 'zh'] as const)('in %s', (language) => {
  test('every channel is found by the name that the screens show', async () => {
    for (const vocabulary of [measured, ordered]) {
      const rows = vocabulary.channels.map(({ title }, at) => `${title[language]},${at}`);
      const { points } = await readPoints(bytesOf(['channel,address', ...rows].join('\n')), vocabulary);
      expect(points.map(({ channel }) => channel)).toEqual(vocabulary.channels.map(({ label }) => label));
    }
  });

  test.each(['csv', 'xlsx'] as const)('a list written as %s comes back, and its text stays text', async (format) => {
    const vocabulary = measuredVocabulary(twoBuses({ storage: [{ ...BATTERY, id: '=1+1' }] }));
    const points = [
      { channel: 'soc:=1+1', address: 4001, scale: 1.125, offset: -2, unit: 'percent' as const },
      { channel: 'closed:1-2', address: 0, scale: 1, offset: 0 },
    ];
    const bytes = writePoints(points, vocabulary, { format, language });
    expect(await readPoints(bytes, vocabulary)).toMatchObject({ points, radix: null });
    const [sheet] = Object.values(XLSX.read(bytes).Sheets);
    expect([sheet.B2.t, sheet.B2.f]).toEqual(['s', undefined]);
    expect(sheet.B2.v).toMatch(format === 'csv' ? /^'=1\+1/ : /^=1\+1/);
  });
});
