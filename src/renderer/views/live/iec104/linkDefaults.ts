import type { Iec104Link } from '../../../../main/telemetry/iec104/pointList.ts';

export const NEW_LINK: Iec104Link = {
  host: '',
  port: 2404,
  commonAddress: 1,
  interrogationSeconds: 60,
  k: 12,
  w: 8,
  t0: 30,
  t1: 15,
  t2: 10,
  t3: 20,
  points: [],
};

/** The most seconds of each timer. */
export const TIMERS = { t0: 255, t1: 255, t2: 255, t3: 172_800 } as const;
