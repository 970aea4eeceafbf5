import { sum, withoutDust } from '../../../engine/common/numbers.ts';
import { findChannel, storedValue, type SiteChannel } from '../../../engine/measurements/channels.ts';
import type { Reading } from '../../../engine/measurements/measurement.ts';
import { FLAGS, type RegisterReply } from './client.ts';
import type { ModbusLink } from './registerMap.ts';
import { scaled, type Register } from './registers.ts';

/** How far a slow link may fall behind the others, in poll intervals, and still complete a sum. */
const MOST_OPEN_ROUNDS = 20;

export const countsAsZero = (register: Register, reply: RegisterReply): boolean =>
  register.notAvailableIsZero === true &&
  !reply.fault &&
  reply.flaw !== undefined &&
  FLAGS[reply.flaw] === 'notAvailable';

/** Undefined if it was not read, or its device has since left the site. A flagged reading has no value. */
export function readingOf(
  channels: SiteChannel[],
  register: Register,
  reply: RegisterReply,
  timeMs: number,
): Reading | undefined {
  const channel = findChannel(channels, register.channel);
  if (!channel || reply.fault) return undefined;
  const reading = { quantity: channel.quantity, name: channel.name, timeMs, spanMs: 0 };
  if (countsAsZero(register, reply)) return { ...reading, value: 0 };
  if (reply.flaw) return { ...reading, value: null, flag: FLAGS[reply.flaw] };
  return { ...reading, value: storedValue(channel, scaled(register, reply.raw, reply.exponent), register.unit) };
}

/** It has the time of its last part, and no value unless every part has one. */
export function totalOf(parts: Reading[]): Reading {
  const total = withoutDust(sum(parts.map(({ value }) => value ?? NaN)));
  return {
    ...parts[0],
    timeMs: parts.reduce((last, { timeMs }) => Math.max(last, timeMs), -Infinity),
    value: Number.isFinite(total) ? total : null,
    flag: parts.find(({ flag }) => flag)?.flag,
  };
}

interface Sum {
  partCount: number;
  roundMs: number;
  /** The parts so far, by the number of the round in which they were read. */
  rounds: Map<number, Map<Register, Reading>>;
}

/**
 * Adds up the channels that sum several registers, for all the links of a site. A sum takes its parts from one round: one
 * poll interval of the slowest of its links. So no link waits for another, and no old part stands in for a missing one.
 */
export class Sums {
  private readonly links: ModbusLink[];
  private sums?: Map<Register, Sum>;

  constructor(links: ModbusLink[]) {
    this.links = links;
  }

  /** What is to be stored of one poll of a link: its single values, and the sums that it completes. */
  readingsOf(channels: SiteChannel[], link: ModbusLink, replies: RegisterReply[], timeMs: number): Reading[] {
    const sums = (this.sums ??= this.sumsOf(channels));
    const readings: Reading[] = [];
    const touched = new Set<Sum>();
    link.registers.forEach((register, i) => {
      const reading = readingOf(channels, register, replies[i], timeMs);
      const own = sums.get(register);
      if (!own) return void (reading && readings.push(reading));
      touched.add(own);
      const round = Math.floor(timeMs / own.roundMs);
      const parts = own.rounds.get(round) ?? new Map<Register, Reading>();
      own.rounds.set(round, parts);
      if (reading) parts.set(register, reading);
      else parts.delete(register);
    });
    return [...readings, ...[...touched].flatMap((own) => completed(own, Math.floor(timeMs / own.roundMs)) ?? [])];
  }

  private sumsOf(channels: SiteChannel[]): Map<Register, Sum> {
    const parts = this.links.flatMap(({ registers, pollSeconds }) =>
      registers.filter((register) => register.sum).map((register) => ({ register, pollSeconds })),
    );
    const byChannel = Map.groupBy(
      parts,
      ({ register }) => findChannel(channels, register.channel)?.label ?? register.channel,
    );
    return new Map(
      [...byChannel.values()].flatMap((own) => {
        const roundMs = 1000 * own.reduce((most, { pollSeconds }) => Math.max(most, pollSeconds), 0);
        const shared: Sum = { partCount: own.length, roundMs, rounds: new Map() };
        return own.map(({ register }) => [register, shared] as const);
      }),
    );
  }
}

function completed({ rounds, partCount }: Sum, round: number): Reading | undefined {
  for (const other of rounds.keys()) if (Math.abs(other - round) > MOST_OPEN_ROUNDS) rounds.delete(other);
  const parts = rounds.get(round);
  if (parts?.size !== partCount) return undefined;
  rounds.delete(round);
  return totalOf([...parts.values()]);
}
