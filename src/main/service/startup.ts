import { watchLimits } from './alarmWatch.ts';
import type { Context } from './context.ts';
import { keepExampleCurrent } from './example.ts';

/** What a host that stays open does first, in this order. A step that starts something ends it by `onClose`. */
const steps: ((context: Context) => void | Promise<void>)[] = [keepExampleCurrent, watchLimits];

export async function startUp(context: Context): Promise<void> {
  for (const step of steps) await step(context);
}
