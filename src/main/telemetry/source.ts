import type { AlarmCondition } from '../../engine/alarms/condition.ts';
import type { Text } from '../../engine/common/text.ts';
import type { SiteChannel } from '../../engine/measurements/channels.ts';
import type { Reading, SourceName } from '../../engine/measurements/measurement.ts';

/**
 * One origin of a site's measurements. Making one opens nothing: it connects when it is first polled.
 * `service/live/sources.ts` lists them.
 */
export interface TelemetrySource {
  /** Stored with each of its values. */
  readonly name: SourceName;
  /** The channels that it is set up to give. A source with no such list is expected to go on giving what it has given. */
  readonly labels?: string[];
  /** It reports a period only after that has ended, so a cycle waits a while for its values. */
  readonly isDelayed?: boolean;
  /** Values have arrived that it will hand over within seconds. */
  readonly isSettling?: boolean;
  /** The poll under way is slow, or of a link that is down, so no cycle waits for it. */
  readonly isLagging?: boolean;
  /** For a source that keeps a connection. Its alarm's key starts with `LINK_ALARM`, and is cleared when it is removed. */
  readonly link?: { alarmKey: string; address: string; status: LinkStatus };
  /** Called several times a second, never twice at once. Hands the intake whatever is due or has arrived. */
  poll(): Promise<void>;
  close?(): void;
}

export const LINK_ALARM = 'live.link';

export interface LinkStatus {
  /** `partial`: the device answers, but not for every channel. */
  state: 'connecting' | 'up' | 'partial' | 'down';
  lastReadMs?: number;
  retryAtMs?: number;
  /** `channel` is empty for a fault of the link as a whole. */
  faults: { channel: string; message: Text }[];
  /** IEC 104, since the link was set up: values taken, and what was acknowledged and skipped. */
  counts?: { values: number; unknownTypes: Record<number, number>; unmappedValues: number; otherFrames: number };
}

export interface Delivery {
  source: SourceName;
  /** The time at which these values may replace the source's own earlier ones. */
  revisedMs?: number | null;
  /** More follow within seconds, so the state need not be estimated for each such delivery. */
  isRoutine?: boolean;
}

/** What the live cycle offers a source. */
export interface Intake {
  /** Aborted when the cycle stops. */
  signal?: AbortSignal;
  nowMs: () => number;
  /** A monotonic clock. */
  steadyMs: () => number;
  /** Of the site as it is now. */
  channels: () => SiteChannel[];
  /** Judges the quality of each reading, and stores it. */
  take: (readings: Reading[], delivery: Delivery) => void;
  /** Tells the screens to read the source's status again. */
  statusChanged: () => void;
  raiseAlarm: (alarm: Pick<AlarmCondition, 'key' | 'priority' | 'message' | 'advice'>) => void;
  clearAlarm: (key: string) => void;
}
