import { text } from '../../../engine/common/text.ts';
import { MINUTE_MS } from '../../../engine/common/time.ts';
import { isHeld } from '../../disk.ts';
import type { Intake } from '../source.ts';

const QUIET_MS = MINUTE_MS;
const LONGEST_PAUSE_MS = 15_000;

/** Watched files that another program keeps from being read or set aside. Each try reads the file, so tries thin out. */
export class HeldFiles {
  /** On the monotonic clock. */
  readonly byName = new Map<string, { sinceMs: number; triedMs: number }>();

  async during(name: string, steadyMs: () => number, taking: Promise<void>): Promise<void> {
    try {
      await taking;
    } catch (error) {
      if (isHeld(error)) {
        const triedMs = steadyMs();
        return void this.byName.set(name, { sinceMs: this.byName.get(name)?.sinceMs ?? triedMs, triedMs });
      }
      this.byName.delete(name);
      throw error;
    }
    this.byName.delete(name);
  }

  isResting(name: string, steadyMs: number): boolean {
    const held = this.byName.get(name);
    if (!held) return false;
    return steadyMs - held.triedMs < Math.min((held.triedMs - held.sinceMs) / 2, LONGEST_PAUSE_MS);
  }

  alarm(key: string): Parameters<Intake['raiseAlarm']>[0] | undefined {
    const [name] = [...this.byName].find(([, { sinceMs, triedMs }]) => triedMs - sinceMs >= QUIET_MS) ?? [];
    if (name === undefined) return undefined;
    return {
      key,
      priority: 'medium',
      message: text(
        `Another program is keeping "${name}" open in the watched folder, so it cannot be taken.`,
        `监视目录中的“${name}”正被其他程序占用，无法处理。`,
      ),
      advice: text('Close it in that program. It is tried again.', '请在该程序中关闭此文件，系统将自动重试。'),
    };
  }
}
