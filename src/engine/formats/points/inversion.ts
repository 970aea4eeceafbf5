import type { InputFault } from '../../common/inputError.ts';
import { searchKey } from '../../common/typed/characters.ts';
import type { Entry } from './entries.ts';
import * as faults from './faults.ts';
import { isUnfilled, type Scaling } from './scaling.ts';

// A cross is in neither, since it is a tick in some lists and a no in others.
const YES = /^(?:y|yes|true|1|invert(?:ed)?|negated?|是|取反|反相|[√✓✔])$/;
const NO = /^(?:n|no|false|0|normal|否|不取反|不反相|正常)$/;

/** What the row says in the invert column. Undefined if that is neither yes nor no. */
export function isInverted({ cells, section }: Entry): boolean | undefined {
  const cell = cells[section.columns.invert ?? -1];
  const word = searchKey(String(cell ?? ''));
  if (YES.test(word)) return true;
  return isUnfilled(cell) || NO.test(word) ? false : undefined;
}

export function invertedScaling({ place, named }: Entry, scaling: Scaling): Scaling | InputFault {
  const { scale, offset } = scaling;
  if (!named.channels[0].isState) return { ...scaling, scale: -scale };
  // A list may say the same in both ways, which must not cancel out.
  const isPlain = (scale === 1 && offset === 0) || (scale === -1 && offset === 1);
  return isPlain ? { scale: -1, offset: 1 } : faults.scaledAndInverted(place);
}
