import type { Page } from 'playwright';
import { settled } from './session.ts';

export function editorOn(page: Page) {
  const field = (name: string) => page.getByRole('main').getByLabel(name, { exact: true });
  const press = (name: string) => page.getByRole('button', { name, exact: true }).click();
  return {
    field,
    press,
    tab: (name: string) => page.getByRole('tab', { name }).click(),
    async fill(values: Record<string, string | number>) {
      for (const [name, value] of Object.entries(values)) await field(name).last().fill(String(value));
    },
    async save(confirmation: string) {
      await settled(page);
      await press('Save…');
      await field('Your name').fill('Operator A');
      await press('Save');
      await page.getByText(confirmation).waitFor();
    },
  };
}
