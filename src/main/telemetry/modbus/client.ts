import type { SourceFlag } from '../../../engine/measurements/measurement.ts';
import { ModbusConnection, type Answer, type ModbusAddress } from './connection.ts';
import { isBusy, isSilence, ofScaleFactor, type ModbusFault } from './faults.ts';
import { decodeRegister, isNotAvailable, type Register } from './registers.ts';
import {
  bytesOf,
  halvesOf,
  planReads,
  spanOf,
  type Item,
  type JoinRules,
  type ReadPlan,
  type Request,
} from './requests.ts';

/** Requests that had to be split stay so for this many polls. The refusal may have been a passing one. */
const POLLS_BEFORE_REJOINING = 60;

/** SunSpec's `sunssf` is an int16 power of ten. */
const SCALE_FACTOR = { notImplemented: -0x8000, most: 10 };

export interface RegisterValue {
  /** Before any scaling. */
  raw: number;
  /** What its scale factor read. */
  exponent?: number;
  /** Why the value must not be used. */
  flaw?: keyof typeof FLAGS;
  fault?: undefined;
}

export type RegisterReply = RegisterValue | { raw?: undefined; fault: ModbusFault };

export const FLAGS = {
  notAvailable: 'notAvailable',
  factorNotAvailable: 'notAvailable',
  factorOutOfRange: 'invalid',
  factorChanged: 'invalid',
} as const satisfies Record<string, SourceFlag>;

type Answers = Map<Item, Answer & { request: Request }>;

/** One round of requests, and what it has learnt of who answers. */
class Poll {
  private readonly connection: ModbusConnection;
  private readonly units = new Map<number, { hasAnswered: boolean; silences: number; lost?: ModbusFault }>();
  private unreachable?: ModbusFault;

  constructor(connection: ModbusConnection) {
    this.connection = connection;
  }

  /** A joined request that fails is asked again in pieces, so one bad address spoils no other value. */
  async ask(requests: Request[], answers: Answers = new Map()): Promise<Answers> {
    for (const request of requests) {
      const { data, fault, isFinal } = await this.askOnce(request);
      if (fault && !isFinal && request.length > 1) {
        // One value alone tells a unit that is gone from one that ignores what it cannot serve.
        const pieces = isSilence(fault) ? [request.slice(0, 1), ...halvesOf(request.slice(1))] : halvesOf(request);
        await this.ask(pieces, answers);
      } else
        for (const item of request)
          answers.set(item, fault ? { fault, request } : { data: bytesOf(item, request, data), request });
    }
    return answers;
  }

  private async askOnce(request: Request): Promise<Answer & { isFinal?: boolean }> {
    const [{ unitId }] = request;
    const unit = this.units.get(unitId) ?? { hasAnswered: false, silences: 0 };
    this.units.set(unitId, unit);
    const known = this.unreachable ?? unit.lost;
    if (known) return { fault: known, isFinal: true };
    const answer = await this.connection.ask(spanOf(request));
    const { fault } = answer;
    if (fault?.kind === 'unreachable') this.unreachable = fault;
    else if (!fault || !isSilence(fault)) Object.assign(unit, { hasAnswered: true, silences: 0 });
    else if (++unit.silences >= (unit.hasAnswered ? 3 : 2)) unit.lost = fault;
    return { ...answer, isFinal: fault && (isBusy(fault) || fault === this.unreachable || fault === unit.lost) };
  }
}

/** Reads a register map from one address, in as few requests as the device takes. */
export class ModbusClient {
  private readonly connection: ModbusConnection;
  private readonly rules: JoinRules;
  private plan?: ReadPlan & { registers: Register[]; polls: number };

  constructor(link: ModbusAddress & JoinRules) {
    this.connection = new ModbusConnection(link);
    this.rules = link;
  }

  /** One reply for each register. */
  async read(registers: Register[]): Promise<RegisterReply[]> {
    if (this.plan?.registers !== registers || ++this.plan.polls >= POLLS_BEFORE_REJOINING)
      this.plan = { ...planReads(registers, this.rules), registers, polls: 0 };
    const { plan } = this;
    const poll = new Poll(this.connection);
    const first = await poll.ask(plan.requests);
    plan.requests = requestsOf(first, [...first.keys()]);

    // A device may change a scale factor between two requests. Such a value is read again, between two readings of it.
    const apart = plan.items.flatMap(({ value, scaleFactor }) => {
      if (!scaleFactor) return [];
      const [one, other] = [answerTo(first, value), answerTo(first, scaleFactor)];
      return one.data && other.data && one.request !== other.request ? [{ value, scaleFactor }] : [];
    });
    const again = (key: 'value' | 'scaleFactor'): Promise<Answers> =>
      poll.ask(
        requestsOf(
          first,
          apart.map((pair) => pair[key]),
        ),
      );
    const [values, factors] = [await again('value'), await again('scaleFactor')];

    const reread = new Set(apart.map(({ value }) => value));
    return plan.items.map(({ value, scaleFactor }, i) => {
      if (!scaleFactor) return replyOf(registers[i], answerTo(first, value));
      const before = answerTo(first, scaleFactor);
      return reread.has(value) && factors.has(scaleFactor)
        ? replyOf(registers[i], answerTo(values, value), before, answerTo(factors, scaleFactor))
        : replyOf(registers[i], answerTo(first, value), before);
    });
  }

  close(): void {
    this.connection.close();
  }
}

function answerTo(answers: Answers, item: Item): Answer & { request: Request } {
  const answer = answers.get(item);
  if (!answer) throw new Error(`Address ${item.address} is in no request.`);
  return answer;
}

const requestsOf = (answers: Answers, items: Item[]): Request[] => [
  ...new Set(items.map((item) => answerTo(answers, item).request)),
];

function replyOf(register: Register, { data, fault }: Answer, before?: Answer, after = before): RegisterReply {
  if (fault) return { fault };
  const raw = decodeRegister(register, data);
  const flaw = isNotAvailable(register, data) ? 'notAvailable' : undefined;
  if (!before || !after) return { raw, flaw };
  if (before.fault) return { fault: ofScaleFactor(before.fault) };
  if (after.fault) return { fault: ofScaleFactor(after.fault) };
  const exponent = after.data.readInt16BE();
  return { raw, exponent, flaw: flaw ?? flawOfFactor(exponent, before.data.readInt16BE()) };
}

function flawOfFactor(exponent: number, earlier: number): RegisterValue['flaw'] {
  if (exponent === SCALE_FACTOR.notImplemented) return 'factorNotAvailable';
  if (Math.abs(exponent) > SCALE_FACTOR.most) return 'factorOutOfRange';
  return exponent === earlier ? undefined : 'factorChanged';
}
