import type { BusState } from './snapshot.ts';
import type { Surface } from './useCanvas.ts';
import type { Point } from './viewport.ts';

/** Points down for a low voltage and up for a high one. It is solid beyond the limit, and hollow near it. */
export function paintTriangle(
  { pen, colour }: Surface,
  { x, y }: Point,
  reach: number,
  side: NonNullable<BusState['outside']>,
  isOutside: boolean,
): void {
  const down = side === 'min' ? reach : -reach;
  Object.assign(pen, {
    lineWidth: reach > 4 ? 1.25 : 0.75,
    lineJoin: 'miter',
    fillStyle: colour(isOutside ? '--alarm' : '--surface'),
    strokeStyle: colour(isOutside ? '--surface' : '--text'),
  });
  pen.beginPath();
  pen.moveTo(x, y + down);
  pen.lineTo(x - reach, y - 0.75 * down);
  pen.lineTo(x + reach, y - 0.75 * down);
  pen.closePath();
  if (isOutside) pen.stroke();
  pen.fill();
  if (!isOutside) pen.stroke();
}

export function paintCross({ pen, colour }: Surface, { x, y }: Point, reach: number, token: string): void {
  Object.assign(pen, { lineWidth: Math.max(1, reach / 2.5), strokeStyle: colour(token) });
  pen.beginPath();
  for (const side of [-1, 1]) {
    pen.moveTo(x - reach, y - side * reach);
    pen.lineTo(x + reach, y + side * reach);
  }
  pen.stroke();
}

/** A dial with its needle, or with a question mark where the meter is amiss. */
export function paintMeter({ pen, colour }: Surface, { x, y }: Point, isAmiss: boolean): void {
  Object.assign(pen, {
    lineWidth: 1,
    fillStyle: colour(isAmiss ? '--warning' : '--surface'),
    strokeStyle: colour(isAmiss ? '--surface' : '--text'),
  });
  pen.beginPath();
  pen.arc(x, y, isAmiss ? 6.5 : 4, 0, 2 * Math.PI);
  pen.fill();
  if (!isAmiss) {
    pen.moveTo(x - 1, y + 1);
    pen.lineTo(x + 2.5, y - 2.5);
  }
  pen.stroke();
  Object.assign(pen, { textAlign: 'center', fillStyle: colour('--surface') });
  if (isAmiss) pen.fillText('?', x, y + 0.5);
}

/** Solid when closed and hollow when open. */
export function paintSwitch({ pen, colour }: Surface, { x, y }: Point, isClosed: boolean, isMoved: boolean): void {
  const [side, ink] = [isMoved ? 11 : 7, colour(isMoved ? '--warning' : '--text-muted')];
  Object.assign(pen, {
    lineWidth: isMoved ? 2 : 1.25,
    strokeStyle: ink,
    fillStyle: isClosed ? ink : colour('--surface'),
  });
  pen.fillRect(x - side / 2, y - side / 2, side, side);
  pen.strokeRect(x - side / 2, y - side / 2, side, side);
}
