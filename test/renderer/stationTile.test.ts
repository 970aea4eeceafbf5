import { expect, test } from 'vitest';
import { stationTile } from '../../src/renderer/views/live/iec104/stationTile.ts';

const point = (isInvalid: boolean) => ({ value: 0, isInvalid });
const serving = { port: 2404, peers: ['127.0.0.1'], invalid: null, points: [point(false)] };

test.each([
  [serving, 'normal: Connected, Listening · Set points valid'],
  [{ ...serving, peers: [] }, 'warning: Not connected, Listening · Set points valid'],
  [{ ...serving, invalid: 'noPlan' as const }, 'warning: Set points invalid, Listening · Connected'],
  [{ ...serving, points: [point(false), point(true)] }, 'warning: 1 set point invalid, Listening · Connected'],
  [{ ...serving, port: null }, 'alarm: Not listening, No set points over IEC 104'],
  [null, 'warning: Not listening, No set points over IEC 104'],
])('the station’s tile is quiet only while valid set points are taken: %#', (status, said) => {
  const { tone, value, note } = stationTile(status);
  expect(`${tone}: ${value}, ${note}`).toBe(said);
});
