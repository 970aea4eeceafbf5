import { AxeBuilder } from '@axe-core/playwright';
import type { Page } from 'playwright';
import { expect, onTestFinished } from 'vitest';
import { startSession, type Session, type SessionOptions } from './session.ts';

/** A console for one test, which fails on any page error or outside request. */
export async function openConsole(options?: SessionOptions): Promise<Session> {
  const session = await startSession(options);
  onTestFinished(async () => {
    await session.close();
    expect(session.faults).toEqual([]);
  });
  return session;
}

/** The serious and critical accessibility findings on the page as it stands. */
export async function axeFindings(page: Page, onlyRules?: string[]): Promise<string[]> {
  // The builder sends axe's 1.5 MB to the page twice for each analysis, unless it is given another source.
  const axeSource = (await page.evaluate(() => 'axe' in window)) ? ';' : undefined;
  const { violations } = await new AxeBuilder({ page, axeSource })
    .setLegacyMode()
    .options({ resultTypes: ['violations'], ...(onlyRules && { runOnly: onlyRules }) })
    .analyze();
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ target, failureSummary }) => `${id} at ${target}: ${failureSummary}`));
}

/** What a figure's tile says below its label. */
export async function tile(page: Page, label: string): Promise<string> {
  const text = await page.locator('.tiles').getByRole('group', { name: label, exact: true }).innerText();
  return text.slice(label.length).trim();
}
