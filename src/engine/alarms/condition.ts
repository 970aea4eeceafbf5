import type { Text } from '../common/text.ts';

type AlarmKind =
  'voltage' | 'loading' | 'reserve' | 'feeder' | 'device' | 'meter' | 'staleData' | 'solveFailed' | 'noPlan' | 'system';

/** Most urgent first. */
export const PRIORITIES = ['high', 'medium', 'low'] as const;

/** Somewhere on the feeder. A branch or its switch is `from-to`. The grid connection and the tap changer are at the source bus. */
export type Place = { bus: number } | { branch: string } | { device: string };

/** Something abnormal that an operator can act on. */
export interface AlarmCondition {
  /** Names the cause. A site has at most one standing alarm for each key. */
  key: string;
  kind: AlarmKind;
  timing: 'present' | 'foreseen';
  priority: (typeof PRIORITIES)[number];
  message: Text;
  advice: Text;
  /** When a foreseen condition begins. */
  expectedMs?: number;
  /** When a foreseen condition is at its worst, which is the time and the place that its message names. */
  worstMs?: number;
  /** Absent where the cause is not on the feeder, and in what earlier releases stored. */
  place?: Place;
}

export type Words = [message: Text, advice: Text];

export const presentAlarm = (
  key: string,
  kind: AlarmKind,
  priority: AlarmCondition['priority'],
  [message, advice]: Words,
  place?: Place,
): AlarmCondition => ({
  key,
  kind,
  timing: 'present',
  priority,
  message,
  advice,
  ...(place && { place }),
});
