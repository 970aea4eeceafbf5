const FULL_WIDTH_SHIFT = 0xfee0;

/** What a Chinese input method gives, as ASCII. Not NFKC, which would read `10²` as 102. */
export const halfWidth = (typed: string): string =>
  typed
    .replace(/[！-～]/g, (character) => String.fromCharCode(character.charCodeAt(0) - FULL_WIDTH_SHIFT))
    .replace(/[。｡]/g, '.')
    .replace(/[−‐‑‒–—﹣]/g, '-')
    .replace(/[∶﹕]/g, ':')
    .replace(/[\u200b-\u200f\u202a-\u202e]/g, '')
    .replace(/\s+/g, ' ')
    .trim();

/** What a search compares, of both the text typed and the names searched. */
export const searchKey = (text: string): string => halfWidth(text).toLowerCase();
