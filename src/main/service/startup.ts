import type { Context } from './context.ts';

/** What a host that stays open does first, in this order. A step that starts something ends it by `onClose`. */
const steps: ((context: Context) => void | Promise<void>)[] = [];

export async function startUp(context: Context): Promise<void> {
  for (const step of steps) await step(context);
}
