import { Socket } from 'node:net';
import { addressOf } from '../../../engine/common/address.ts';
import type { Text } from '../../../engine/common/text.ts';
import { cannotConnect } from '../reconnecting.ts';
import { BROADCAST } from './address.ts';
import {
  carriesValues,
  CAUSE,
  decodeAsdu,
  encodeAsdu,
  TYPE,
  valuesOf,
  WHOLE_STATION,
  type Asdu,
  type PointValue,
} from './asdu.ts';
import { connectionOver, type Connection } from './connection.ts';
import { ended, refused, unanswered } from './linkFaults.ts';
import type { Iec104Link } from './pointList.ts';

/** Not every station marks the end of its answer to an interrogation, so once all has come, this much silence ends it too. */
const QUIET_MS = 2000;

export interface ClientEvents {
  /** Data may flow: at the start, and when the station says that it has restarted. */
  onReady: () => void;
  onValues: (values: PointValue[], unit: Asdu) => void;
  /** A unit that was acknowledged and not used: of an unknown type, or else malformed, a test or another station's. */
  onSkipped: (unknownType?: number) => void;
  /** Every point that is wanted has come. Until then a slow answer is waited for, up to t1 between its frames. */
  hasAll?: () => boolean;
  onInterrogated: (fault?: Text) => void;
  /** The connection could not be made, or is lost. This client is then spent. */
  onDown: (fault: Text) => void;
}

/** One connection to a station. The only unit that it ever sends is the general interrogation. */
export class Iec104Client {
  private readonly link: Omit<Iec104Link, 'points'>;
  private readonly events: ClientEvents;
  private readonly socket = new Socket();
  private connection?: Connection;
  /** For the connection to open, and then for each interrogation's answer. */
  private timer?: NodeJS.Timeout;
  private interrogation?: { hasValues: boolean };
  private hasAnswered = false;
  private otherStation?: number;

  constructor(link: Omit<Iec104Link, 'points'>, events: ClientEvents) {
    this.link = link;
    this.events = events;
    const fail = ({ code = 'EIO' }: { code?: string }): void => this.fail(cannotConnect(addressOf(link), code));
    this.waitFor(1000 * link.t0, () => fail({ code: 'ETIMEDOUT' }));
    this.socket.once('error', fail).connect({ host: link.host, port: link.port }, () => {
      clearTimeout(this.timer);
      this.timer = undefined;
      this.connection = connectionOver(this.socket.off('error', fail), {
        role: 'client',
        parameters: link,
        onStarted: events.onReady,
        onAsdu: (bytes) => this.take(decodeAsdu(bytes)),
        onEnd: (ending) => this.fail(ended(link, ending)),
      });
    });
  }

  get isStarted(): boolean {
    return this.connection?.session.isStarted ?? false;
  }

  get isInterrogating(): boolean {
    return this.interrogation !== undefined;
  }

  interrogate(): void {
    if (!this.isStarted || this.interrogation) return;
    const { commonAddress, t1 } = this.link;
    this.interrogation = { hasValues: false };
    // After t1, so that a station that has fallen silent is told from one that only ignores the request.
    this.waitFor(1000 * t1 + QUIET_MS / 10, () => {
      const fault = unanswered(this.link, this.otherStation);
      // One that used to answer may have made another client the active one, which only a new start undoes.
      if (this.hasAnswered) this.fail(fault);
      else this.finish(fault);
    });
    this.connection?.session.send([
      encodeAsdu({ type: TYPE.interrogation, cause: CAUSE.activation, commonAddress, objects: WHOLE_STATION }),
    ]);
  }

  close(): void {
    clearTimeout(this.timer);
    this.timer = this.interrogation = undefined;
    this.connection?.close();
    this.socket.destroy();
  }

  private take(unit: Asdu | undefined): void {
    const { commonAddress } = this.link;
    if (!unit || unit.isTest) return this.events.onSkipped();
    const isOwn = commonAddress === BROADCAST || unit.commonAddress === commonAddress;
    if (!isOwn) this.otherStation = unit.commonAddress;
    if (unit.type === TYPE.interrogation) return this.takeAnswer(unit, isOwn);
    if (!isOwn) return this.events.onSkipped();
    if (unit.type === TYPE.endOfInitialisation) return this.events.onReady();
    const values = unit.isNegative ? undefined : valuesOf(unit);
    if (values) this.events.onValues(values, unit);
    else this.events.onSkipped(carriesValues(unit.type) ? undefined : unit.type);
    if (unit.cause !== CAUSE.interrogated || !this.interrogation) return;
    this.interrogation.hasValues = true;
    this.waitFor(this.events.hasAll?.() ? QUIET_MS : 1000 * this.link.t1, () => this.finish());
  }

  private takeAnswer({ cause, isNegative }: Asdu, isOwn: boolean): void {
    if (isNegative || cause >= CAUSE.unknownType) this.finish(refused(this.link, cause));
    else if (cause === CAUSE.activationEnded)
      this.finish(isOwn || this.interrogation?.hasValues ? undefined : unanswered(this.link, this.otherStation));
  }

  private finish(fault?: Text): void {
    if (!this.interrogation) return;
    clearTimeout(this.timer);
    this.timer = this.interrogation = undefined;
    this.hasAnswered ||= !fault;
    this.events.onInterrogated(fault);
  }

  private fail(fault: Text): void {
    this.close();
    this.events.onDown(fault);
  }

  /** What arrived during a pause of this process is read first, and may start another wait in this one's place. */
  private waitFor(ms: number, giveUp: () => void): void {
    clearTimeout(this.timer);
    const timer = (this.timer = setTimeout(() => setImmediate(() => this.timer === timer && giveUp()), ms));
  }
}
