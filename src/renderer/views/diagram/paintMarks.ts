import { toneOfPriority } from '../../components/alarms/priority.ts';
import { t } from '../../locales/diagram.ts';
import type { Box, Labels } from './labels.ts';
import { isAmiss, type Placed, type Selection } from './marks.ts';
import { busRadius, isNear, pointOf, type Scene } from './scene.ts';
import { paintMeter, paintSwitch } from './symbols.ts';
import type { Surface } from './useCanvas.ts';
import type { Point } from './viewport.ts';

/** Something that a click opens. */
export interface Target extends Box {
  at: Selection;
}

const FLAG_TOKENS: Record<string, string> = { alarm: '--alarm', warning: '--warning', info: '--accent' };
const FLAG_HEIGHT = 15;
/** Where a flag may stand from its place, in order of preference. */
const FLAG_OFFSETS = [36, -36, 52, -52].flatMap((up) => [0, 22, -22, 40, -40].map((x) => ({ x, y: -up })));

/** The things in view, by their place. */
function byPlace<Thing>(scene: Scene, things: Placed<Thing>[]): { at: Selection; point: Point; here: Thing[] }[] {
  return [...Map.groupBy(things, ({ at }) => JSON.stringify(at)).values()].flatMap((here) => {
    const [{ at }] = here;
    const point = at && pointOf(scene, at);
    return point && scene.viewport.shows(point) ? { at, point, here } : [];
  });
}

function paintSwitches(surface: Surface, labels: Labels, scene: Scene): Target[] {
  return byPlace(scene, scene.marks.switches).flatMap(({ at, point, here: [{ name, isClosed, isMoved }] }) => {
    if (!isMoved && scene.viewport.cell.y < 12) return [];
    paintSwitch(surface, point, isClosed, isMoved);
    const box = { ...point, width: 12, height: 12 };
    if (isMoved) {
      labels.take(box);
      labels.writeNear(t(isClosed ? 'isClosed' : 'isOpen', { name }), point, '--warning');
    }
    return { ...box, at };
  });
}

/** A device's meters are marked only when amiss, and a switch's likewise: each has a symbol of its own. */
function paintMeters(surface: Surface, labels: Labels, scene: Scene): Target[] {
  const { viewport, marks } = scene;
  const shown = marks.meters.filter((one) => isAmiss(one) || !(one.at?.deviceId || one.label.startsWith('closed:')));
  const gap = busRadius(viewport) + 4;
  return byPlace(scene, shown).flatMap(({ at, point, here }) => {
    const hasFault = here.some(isAmiss);
    const [dx, dy] = at.deviceId ? [-gap - 8, gap + 12] : at.branch ? [0, 11] : [-gap - 3, -gap + 1];
    const box = { x: point.x + dx, y: point.y + dy, width: hasFault ? 13 : 8, height: hasFault ? 13 : 8 };
    paintMeter(surface, box, hasFault);
    if (!isNear(viewport)) labels.take(box);
    return { ...box, at };
  });
}

/** A flag on a stalk, with the numbers that the alarms have in the list beside the diagram. */
function paintAlarms({ pen, colour }: Surface, labels: Labels, scene: Scene): Target[] {
  return byPlace(scene, scene.marks.alarms).map(({ at, point, here }) => {
    const text = `! ${here.map(({ number }) => number).join(', ')}`;
    const size = { width: pen.measureText(text).width + 10, height: FLAG_HEIGHT };
    const boxes = FLAG_OFFSETS.map(({ x, y }) => ({ x: point.x + x, y: point.y + y, ...size }));
    const box = boxes.find((one) => scene.viewport.shows(one, FLAG_HEIGHT / 2) && labels.reserve(one)) ?? boxes[0];
    const tones = here.map(toneOfPriority);
    const tone = (['alarm', 'warning'] as const).find((one) => tones.includes(one)) ?? 'info';
    const ink = colour(FLAG_TOKENS[tone]);
    Object.assign(pen, { lineWidth: 1.25, strokeStyle: ink, fillStyle: ink, textAlign: 'center' });
    pen.beginPath();
    pen.moveTo(point.x, point.y + Math.sign(box.y - point.y) * busRadius(scene.viewport));
    pen.lineTo(box.x, box.y);
    pen.stroke();
    pen.beginPath();
    pen.roundRect(box.x - size.width / 2, box.y - size.height / 2, size.width, size.height, 3);
    pen.fill();
    pen.fillStyle = colour('--surface');
    pen.fillText(text, box.x, box.y + 0.5);
    return { ...box, at };
  });
}

export const paintMarks = (surface: Surface, labels: Labels, scene: Scene): Target[] => [
  ...paintAlarms(surface, labels, scene),
  ...paintMeters(surface, labels, scene),
  ...paintSwitches(surface, labels, scene),
];
