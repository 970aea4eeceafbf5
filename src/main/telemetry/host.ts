import { z } from 'zod';
import { text } from '../../engine/common/text.ts';

export const LOOPBACK = '127.0.0.1';

/** Never empty: Node would take that to mean this machine. */
export const hostSchema = z
  .string()
  .trim()
  .max(253)
  .refine((host) => /^[\w.:%-]+$/.test(host), {
    params: { expected: text('host name or IP address', '主机名或 IP 地址') },
  });
