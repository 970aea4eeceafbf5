import { text, type Text } from './text.ts';

const CHINESE_NAMES = new Map([
  ['load', '负荷'],
  ['pv', '光伏'],
  ['wind', '风电'],
  ['price', '电价'],
  ['exportPrice', '上网电价'],
  ['temperature', '气温'],
  ['irradiance', '辐照度'],
  ['windSpeed', '风速'],
]);

/** A column that the user named keeps its name. */
export const chineseSeriesName = (name: string): string => CHINESE_NAMES.get(name) ?? name;

/** For a Chinese sentence, in which a name of the user's own is quoted. */
export const inChinese = (name: string): string => CHINESE_NAMES.get(name) ?? `“${name}”`;

/** What stored profiles are called: the name of their file, unless feederdesk invented them. */
export const profilesName = (name: string, isSynthetic = false): Text =>
  text(name, isSynthetic ? name.replace(/^synthetic\b/, '合成数据') : name);
