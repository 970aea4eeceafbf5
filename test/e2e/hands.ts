import type { Locator, Page } from 'playwright';

/** The ways in which an operator works the controls. */
export interface Hands {
  press: (control: Locator) => Promise<void>;
  type: (field: Locator, text: string) => Promise<void>;
  choose: (list: Locator, label: string) => Promise<void>;
}

export const mouse: Hands = {
  press: (control) => control.click(),
  type: (field, text) => field.fill(text),
  choose: async (list, label) => void (await list.selectOption({ label })),
};

const MOST_TABS = 120;

/** Nothing but keys: a control that Tab does not reach fails the test. */
export function keyboardOf({ keyboard }: Page): Hands {
  async function tabTo(control: Locator) {
    const element = await control.elementHandle();
    for (let presses = 0; presses < MOST_TABS; presses++) {
      const key = await element!.evaluate((target) => {
        const focused = document.activeElement!;
        if (focused === target) return undefined;
        return focused.compareDocumentPosition(target) & Node.DOCUMENT_POSITION_FOLLOWING ? 'Tab' : 'Shift+Tab';
      });
      if (!key) return;
      await keyboard.press(key);
    }
    throw new Error(`Tab does not reach ${control}.`);
  }

  return {
    async press(control) {
      await control.and(control.page().locator(':not(:disabled)')).waitFor();
      await tabTo(control);
      await keyboard.press('Enter');
    },
    async type(field, text) {
      await tabTo(field);
      await keyboard.press('ControlOrMeta+A');
      await keyboard.type(text);
    },
    async choose(list, label) {
      await tabTo(list);
      const steps = await list.evaluate(
        ({ options, selectedIndex }: HTMLSelectElement, text) =>
          [...options].findIndex((option) => option.text === text) - selectedIndex,
        label,
      );
      for (let step = 0; step < Math.abs(steps); step++) await keyboard.press(steps > 0 ? 'ArrowDown' : 'ArrowUp');
    },
  };
}
