/** A sentence for users. The type makes a missing translation a compile error. */
export interface Text {
  en: string;
  zh: string;
}

export type Language = keyof Text;

export const text = (en: string, zh: string): Text => ({ en, zh });

/** `3-4`, in the site's own direction. */
export const branchName = ({ from, to }: { from: number; to: number }): string => `${from}-${to}`;

/** Text that reads the same in every language, such as a field path or a name. */
export const literal = (value: string): Text => ({ en: value, zh: value });

/** `0.46` as `46%`. */
export const wholePercent = (share: number): string => `${Math.round(100 * share)}%`;

export const shownKwh = (kwh: number): string => `${kwh.toLocaleString('en', { maximumFractionDigits: 1 })} kWh`;
