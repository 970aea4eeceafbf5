import { clamp } from '../../../engine/common/numbers.ts';
import type { Surface } from './useCanvas.ts';
import type { Point } from './viewport.ts';

export interface Box extends Point {
  width: number;
  height: number;
}

const LINE_HEIGHT = 12;

/** Where a label may go from its point, in order of preference. */
const AROUND = [-14, 15, -27, 28, -40, 41];

const overlaps = (a: Box, b: Box): boolean =>
  Math.abs(a.x - b.x) < (a.width + b.width) / 2 && Math.abs(a.y - b.y) < (a.height + b.height) / 2;

export const holds = (box: Box, point: Point): boolean => overlaps(box, { ...point, width: 0, height: 0 });

/** Writes labels, most important first, and leaves out any that would cover another. Boxes are given by their centre. */
export class Labels {
  private readonly surface: Surface;
  private readonly taken: Box[] = [];

  constructor(surface: Surface) {
    this.surface = surface;
  }

  /** For a symbol, which is drawn whatever it covers. */
  take(box: Box): void {
    this.taken.push(box);
  }

  reserve(box: Box): boolean {
    if (this.taken.some((other) => overlaps(box, other))) return false;
    this.taken.push(box);
    return true;
  }

  /** For a label that should not be left out: above or below its point, or else where there is room. */
  writeNear(text: string, { x, y }: Point, token: string, isBelow = false): void {
    const fits = (dy: number): boolean => y + dy > LINE_HEIGHT / 2 && y + dy < this.surface.height - LINE_HEIGHT / 2;
    AROUND.map((dy) => (isBelow ? -dy : dy))
      .filter(fits)
      .some((dy) => this.write(text, { x, y: y + dy }, token, true));
  }

  write(text: string, { x, y }: Point, token: string, hasPlate = false): Box | undefined {
    const { pen, colour } = this.surface;
    const width = pen.measureText(text).width + 3;
    const box = { x: clamp(x, width / 2, this.surface.width - width / 2), y, width, height: LINE_HEIGHT };
    if (!this.reserve(box)) return undefined;
    pen.fillStyle = colour('--surface');
    if (hasPlate) pen.fillRect(box.x - width / 2, y - LINE_HEIGHT / 2, width, LINE_HEIGHT);
    Object.assign(pen, {
      textAlign: 'center',
      lineWidth: 4,
      lineJoin: 'round',
      strokeStyle: colour('--surface'),
      fillStyle: colour(token),
    });
    pen.strokeText(text, box.x, y);
    pen.fillText(text, box.x, y);
    return box;
  }
}
