import { text, type Text } from '../../common/text.ts';
import { listed } from '../../site/fault.ts';

/** Something in a file that an import left out, or something missing that it assumed. */
export interface ImportNote {
  kind: 'leftOut' | 'assumed';
  text: Text;
}

type Item = string | number;

/** Gathers notes, so that a thousand buses with one thing to say make one line. Sentences come with no full stop. */
export class Notes {
  private readonly byText = new Map<string, ImportNote & { items: Set<Item> }>();

  leftOut(en: string, zh: string, item?: Item): void {
    this.add('leftOut', text(en, zh), item);
  }

  assumed(en: string, zh: string, item?: Item): void {
    this.add('assumed', text(en, zh), item);
  }

  all(): ImportNote[] {
    return [...this.byText.values()].map(({ kind, text: { en, zh }, items }) => {
      const list = listed([...items]);
      return { kind, text: items.size ? text(`${en}: ${list.en}.`, `${zh}：${list.zh}。`) : text(`${en}.`, `${zh}。`) };
    });
  }

  private add(kind: ImportNote['kind'], sentence: Text, item?: Item): void {
    const note = this.byText.get(sentence.en) ?? { kind, text: sentence, items: new Set() };
    if (item !== undefined) note.items.add(typeof item === 'string' ? item.slice(0, 60) : item);
    this.byText.set(sentence.en, note);
  }
}
