import type { Language, Text } from '../../../engine/common/text.ts';

export const LANGUAGES: Language[] = ['en', 'zh'];

let current: Language = 'en';

export const language = (): Language => current;

export const useLanguage = (chosen: Language): void => void (current = chosen);

export const say = (sentence: Text): string => sentence[current];

/** For what people read. What programs read never goes through it. */
export const tr = (en: string, zh: string): string => say({ en, zh });

export const listOf = (items: readonly (string | number)[]): string => items.join(tr(', ', '、'));

export const labelled = (label: string, rest: string): string => tr(`${label}: ${rest}`, `${label}：${rest}`);

/** The first variable that is set decides, as in POSIX. Windows sets none of them. */
export function localeLanguage(
  env: NodeJS.ProcessEnv = process.env,
  systemLocale = process.platform === 'win32' ? new Intl.DateTimeFormat().resolvedOptions().locale : '',
): Language {
  return /^zh(?![a-z])/i.test(env.LC_ALL || env.LC_MESSAGES || env.LANG || systemLocale) ? 'zh' : 'en';
}

/** `--language` is read before the other flags, since their help and their errors are in that language. */
export function languageFlagIn(args: string[]): { chosen?: Language; others: string[] } {
  const others: string[] = [];
  let given: string | undefined;
  for (let at = 0; at < args.length; at++) {
    if (args[at] === '--') others.push(...args.slice(at, (at = args.length)));
    else if (args[at] === '--language') given = args[++at];
    else if (args[at].startsWith('--language=')) given = args[at].slice('--language='.length);
    else others.push(args[at]);
  }
  return { chosen: LANGUAGES.find((one) => one === given), others };
}
