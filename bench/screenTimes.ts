import type { Page } from 'playwright';

/** From the change of address until nothing is loading and that has been painted. */
export const timeOpening = (page: Page, path: string): Promise<number> =>
  page.evaluate(async (wanted) => {
    const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    const isOpen = () =>
      document.querySelector(`main[data-path="${wanted}"] h1`) && !document.querySelector('[aria-busy=true]');
    const startMs = performance.now();
    location.hash = wanted;
    while (!isOpen()) await painted();
    await painted();
    return performance.now() - startMs;
  }, path);
