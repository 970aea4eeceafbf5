import { text, type Text } from '../../common/text.ts';
import { searchKey } from '../../common/typed/characters.ts';
import { channelName, channelsOf, findChannel, unknownChannel, type SiteChannel } from '../../measurements/channels.ts';
import type { Site } from '../../site/schema.ts';

const MOST_OFFERED = 18;

/** The Chinese cure for an unknown channel. Labels read as English, and a spreadsheet may hold the screens' names. */
export function offerOf(titles: Text[]): string {
  const names = titles.slice(0, MOST_OFFERED).map(({ zh }) => `“${zh}”`);
  return `请填写界面上显示的名称，如${names.join('、')}${titles.length > MOST_OFFERED ? '等' : ''}。`;
}

/** The channels of the quantity that `typed` speaks of, or else one of each quantity. */
function alike(channels: SiteChannel[], typed: string): SiteChannel[] {
  const key = searchKey(typed);
  const kinds = [...Map.groupBy(channels, ({ quantity, name }) => (quantity === 'profile' ? name : quantity)).values()];
  const meant = kinds.filter(([{ quantity }]) => {
    const words = channelName({ quantity, name: '' }).zh.match(/\p{sc=Han}+/gu);
    return key.startsWith(`${quantity.toLowerCase()}:`) || words?.every((word) => key.includes(word));
  });
  return meant.length ? meant.flat() : kinds.map(([first]) => first);
}

export function unknownMeasurement(typed: string, site: Site): [cause: Text, cure: Text] {
  const [cause, cure] = unknownChannel(typed, site);
  const channels = channelsOf(site);
  const turned = findChannel(channels, searchKey(typed).replace(/:\s*(-?\d+)-(-?\d+)$/, ':$2-$1'));
  const zh = turned
    ? `站点中该支路的方向相反：请使用“${channelName(turned).zh}”，其量测位于首端节点。`
    : offerOf(alike(channels, typed).map(channelName));
  return [cause, text(cure.en, zh)];
}
