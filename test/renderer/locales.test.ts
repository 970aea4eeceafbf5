import { globSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parse } from 'vue/compiler-sfc';
import { describe, expect, test } from 'vitest';
import { i18n, type Pair, type Translate } from '../../src/renderer/i18n.ts';

const root = join(import.meta.dirname, '../../src/renderer');
const modules = import.meta.glob<Record<string, Translate<string>>>('../../src/renderer/locales/*.ts', { eager: true });
const catalogues = Object.entries(modules).flatMap(([path, exported]) =>
  Object.values(exported).map((translate) => [basename(path), translate] as const),
);

const namesIn = (message: string) => [...new Set(message.match(/\{\w+\}/g))].sort();
const hasWords = (message: string) =>
  /\b[A-Za-z][a-z]{3,}\b/.test(message.replace(/\{\w+\}|kvar|Modbus|feederdesk/g, ''));

function faultsOf([en, zh]: Pair): string[] {
  return [
    ...(en.trim() && zh.trim() ? [] : ['is empty']),
    ...(hasWords(en) && !/\p{Script=Han}/u.test(zh) ? ['has no Chinese'] : []),
    ...(/\p{Script=Han}/u.test(en) ? ['has Chinese in its English'] : []),
    ...(namesIn(en).join() === namesIn(zh).join() ? [] : ['takes other values in Chinese']),
  ];
}

test('a missing or mismatched translation is caught', () => {
  expect(faultsOf(['Open alarms', 'Open alarms'])).toEqual(['has no Chinese']);
  expect(faultsOf(['Up to {time}', '截至'])).toEqual(['takes other values in Chinese']);
  expect(faultsOf(['kW', ''])).toEqual(['is empty']);
});

describe.each(catalogues)('%s', (_, translate) => {
  const pairs = Object.entries(translate.pairs);

  test('has every message in both languages', () => {
    expect(pairs.flatMap(([key, pair]) => faultsOf(pair).map((fault) => `${key} ${fault}`))).toEqual([]);
  });

  test.each(['en', 'zh'] as const)('shows each message whole in %s', (language) => {
    i18n.global.locale.value = language;
    for (const [key, pair] of pairs) {
      const message = pair[language === 'en' ? 0 : 1].split(' | ').at(-1)!;
      const values = Object.fromEntries(namesIn(message).map((name) => [name.slice(1, -1), 2]));
      expect(translate(key, { ...values, count: 2 })).toBe(
        message.replace(/\{\w+\}/g, '2').replace(/\{'(.*?)'\}/g, '$1'),
      );
    }
  });
});

test('no template holds words of its own', () => {
  const spoken = ['title', 'label', 'aria-label', 'placeholder', 'caption', 'hint', 'advice', 'note', 'lead', 'alt'];
  const textsOf = (node): string[] => [
    ...(typeof node.content === 'string' && node.type === 2 ? [node.content] : []),
    ...(node.props ?? []).filter(({ name, value }) => value && spoken.includes(name)).map(({ value }) => value.content),
    ...(node.tag === 'code' ? [] : (node.children ?? []).flatMap(textsOf)),
  ];
  const files = globSync('**/*.vue', { cwd: root });
  const found = files.flatMap((file) => {
    const { template } = parse(readFileSync(join(root, file), 'utf8')).descriptor;
    return textsOf(template!.ast)
      .filter(hasWords)
      .map((text) => `${file}: ${text.trim()}`);
  });
  expect(files.length).toBeGreaterThan(50);
  expect(found).toEqual([]);
});
