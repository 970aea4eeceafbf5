import { text, type Text } from '../../engine/common/text.ts';

const FIRST_RETRY_MS = 1000;
export const LONGEST_RETRY_MS = 60_000;

/** How long a link that is down rests, after so many earlier failures in a row. */
export const backOffMs = (failures: number): number => Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** failures);

export const cannotConnect = (address: string, code: string): Text =>
  text(
    `Cannot connect to ${address} (${code}). Check the address, the port and the cable.`,
    `无法连接 ${address}（${code}）。请检查地址、端口和网线。`,
  );
