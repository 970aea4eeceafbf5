import { encodeFrame, FrameReader, SEQUENCE_MODULUS, type Control, type Frame } from './frames.ts';
import type { Parameters } from './parameters.ts';

/** Why a session ended a connection. The first three are t1 running out. */
export type Breach = 'notStarted' | 'notTested' | 'notAcknowledged' | 'garbled' | 'outOfSequence' | 'dataBeforeStart';

export interface SessionEnds {
  role: 'client' | 'station';
  parameters: Parameters;
  /** A monotonic clock, so that setting the time fires no timer. */
  steadyMs: () => number;
  write: (bytes: Buffer) => void;
  onStarted?: () => void;
  onAsdu: (asdu: Buffer) => void;
  /** The session is over, and the connection is to be closed. */
  onBreach: (breach: Breach) => void;
}

const wrapped = (count: number): number => count & (SEQUENCE_MODULUS - 1);

/** One connection's numbering, windows and timers, for either end. It knows nothing of sockets. */
export class Session {
  /** Data may flow: STARTDT is confirmed, and no STOPDT has come since. */
  isStarted = false;
  private readonly ends: SessionEnds;
  private readonly reader = new FrameReader();
  private readonly waiting: Buffer[] = [];
  /** V(S) and V(R). */
  private sent = 0;
  private received = 0;
  /** When each I-frame that is not yet acknowledged was sent, oldest first. */
  private readonly sentMs: number[] = [];
  private owed = { count: 0, sinceMs: 0 };
  private heardMs: number;
  private startAskedMs?: number;
  private testAskedMs?: number;
  private isStopping = false;
  private isOver = false;

  constructor(ends: SessionEnds) {
    this.ends = ends;
    this.heardMs = ends.steadyMs();
    if (ends.role === 'station') return;
    this.startAskedMs = this.heardMs;
    this.sendControl('start');
  }

  /** How many units wait for room in the window. */
  get backlog(): number {
    return this.waiting.length;
  }

  send(asdus: Buffer[]): void {
    for (const asdu of asdus) this.waiting.push(asdu);
    this.sendWaiting();
  }

  receive(chunk: Buffer): void {
    for (const frame of this.reader.read(chunk)) if (!this.isOver) this.take(frame);
    if (this.reader.isBroken) this.breach('garbled');
  }

  /** Call it often: it does what the timers ask for. */
  checkTimers(): void {
    const { t1, t2, t3 } = this.ends.parameters;
    const nowMs = this.ends.steadyMs();
    const hasRunOut = (sinceMs: number | undefined, seconds: number): boolean =>
      sinceMs !== undefined && nowMs - sinceMs >= 1000 * seconds;
    if (hasRunOut(this.startAskedMs, t1)) return this.breach('notStarted');
    if (hasRunOut(this.testAskedMs, t1)) return this.breach('notTested');
    if (hasRunOut(this.sentMs.at(0), t1)) return this.breach('notAcknowledged');
    // With t2 no shorter than t1, the other end would give up before it is acknowledged.
    if (hasRunOut(this.owed.sinceMs, t2 < t1 ? t2 : t1 / 2)) this.acknowledge();
    if (this.testAskedMs !== undefined || !hasRunOut(this.heardMs, t3)) return;
    this.testAskedMs = nowMs;
    this.sendControl('test');
  }

  /** Acknowledges what has come, so that the other end does not send it again, and falls silent. */
  end(): void {
    this.acknowledge();
    this.isOver = true;
    this.isStarted = false;
  }

  private take(frame: Frame): void {
    const { role, parameters, steadyMs } = this.ends;
    this.heardMs = steadyMs();
    if (frame.format === 'U') return this.takeControl(frame.control);
    const stillOpen = wrapped(this.sent - frame.received);
    if (stillOpen > this.sentMs.length) return this.breach('outOfSequence');
    this.sentMs.splice(0, this.sentMs.length - stillOpen);
    if (frame.format === 'I') {
      // A client is lenient here: some stations tell of their initialisation before they confirm the start.
      if (role === 'station' && !this.isStarted) return this.breach('dataBeforeStart');
      if (frame.sent !== this.received) return this.breach('outOfSequence');
      this.received = wrapped(this.received + 1);
      this.owed = { count: this.owed.count + 1, sinceMs: this.owed.count ? this.owed.sinceMs : this.heardMs };
      this.ends.onAsdu(frame.asdu);
    }
    this.sendWaiting();
    if (this.owed.count >= Math.min(parameters.w, parameters.k)) this.acknowledge();
    this.finishStopping();
  }

  private takeControl(control: Control): void {
    const isStation = this.ends.role === 'station';
    if (control === 'test') this.sendControl('tested');
    else if (control === 'tested') this.testAskedMs = undefined;
    else if (control === 'stop' && isStation) {
      this.isStarted = false;
      this.isStopping = true;
      this.acknowledge();
      this.finishStopping();
    } else if (isStation ? control === 'start' : control === 'started' && !this.isStarted) {
      if (isStation) this.sendControl('started');
      this.startAskedMs = undefined;
      this.isStarted = true;
      this.isStopping = false;
      this.ends.onStarted?.();
      this.sendWaiting();
    }
  }

  /** A stop is confirmed only once everything that was sent is acknowledged. */
  private finishStopping(): void {
    if (!this.isStopping || this.sentMs.length) return;
    this.isStopping = false;
    this.sendControl('stopped');
  }

  private sendWaiting(): void {
    if (!this.isStarted) return;
    for (const asdu of this.waiting.splice(0, this.ends.parameters.k - this.sentMs.length)) {
      const { sent, received } = this;
      this.sent = wrapped(sent + 1);
      this.sentMs.push(this.ends.steadyMs());
      this.owed.count = 0;
      this.write({ format: 'I', sent, received, asdu });
    }
  }

  private acknowledge(): void {
    if (!this.owed.count) return;
    this.owed.count = 0;
    this.write({ format: 'S', received: this.received });
  }

  private sendControl(control: Control): void {
    this.write({ format: 'U', control });
  }

  private write(frame: Frame): void {
    if (!this.isOver) this.ends.write(encodeFrame(frame));
  }

  private breach(breach: Breach): void {
    if (this.isOver) return;
    this.isOver = true;
    this.isStarted = false;
    this.ends.onBreach(breach);
  }
}
