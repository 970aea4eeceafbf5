import { clamp } from '../../../engine/common/numbers.ts';
import { formatNumber } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/diagram.ts';
import type { Group } from './feeders.ts';
import { Labels } from './labels.ts';
import type { Node } from './layout.ts';
import { isOnlyReadOutside, leastBy, worstOf, type Snapshot } from './snapshot.ts';
import { paintMeter, paintTriangle } from './symbols.ts';
import type { Surface } from './useCanvas.ts';
import type { Point } from './viewport.ts';
import { sideOf } from './voltageScale.ts';
import { flagOf } from './wording.ts';

/** Every bus's voltage against its distance from the source, with one run brought out. */
export interface Profile {
  /** Parents first. */
  nodes: Node[];
  groups: Group[];
  snapshot: Snapshot;
  run: Node[];
  /** The lowest and the highest voltage to shade, at each bus of the run. */
  ranges: [number, number][];
  through: Node;
  readings: { node: Node; pu: number; isAmiss: boolean }[];
}

const EDGE = { left: 40, right: 12, top: 6, bottom: 32 };
const TICKS_PU = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5];
const MOST_TICKS = 8;

function paintAxes(
  { pen, colour, width, height }: Surface,
  { snapshot }: Profile,
  { x, y, depth, fromPu, toPu }: Scale,
): void {
  const [right, bottom] = [width - EDGE.right, height - EDGE.bottom];
  const stepPu = TICKS_PU.find((one) => (toPu - fromPu) / one <= MOST_TICKS) ?? 1;
  for (let tick = Math.ceil(fromPu / stepPu); tick * stepPu <= toPu; tick++) {
    pen.fillStyle = colour('--grid-line');
    pen.fillRect(EDGE.left, Math.round(y(tick * stepPu)), right - EDGE.left, 1);
    Object.assign(pen, { fillStyle: colour('--text-muted'), textAlign: 'right' });
    pen.fillText(formatNumber(tick * stepPu, 2), EDGE.left - 6, y(tick * stepPu));
  }
  pen.textAlign = 'center';
  for (let at = 0; at <= depth; at += Math.ceil(depth / 10)) pen.fillText(String(at), x(at), bottom + 9);
  pen.fillText(t('sections'), (EDGE.left + right) / 2, height - 7);
  Object.assign(pen, { lineWidth: 1, strokeStyle: colour('--text-muted'), textAlign: 'left' });
  pen.setLineDash([5, 4]);
  snapshot.site.voltageLimitsPu.forEach((value, isUpper) => {
    pen.beginPath();
    pen.moveTo(EDGE.left, y(value));
    pen.lineTo(right, y(value));
    pen.stroke();
    pen.fillText(common('limitIs', { value }), EDGE.left + 4, y(value) + (isUpper ? -7 : 8));
  });
  pen.setLineDash([]);
}

interface Scale {
  x: (depth: number) => number;
  y: (pu: number) => number;
  depth: number;
  fromPu: number;
  toPu: number;
}

/** The limits are always in view. A meter that reads wildly does not stretch it. */
function scaleOf({ width, height }: Surface, { nodes, snapshot, ranges }: Profile, depth: number): Scale {
  const voltagesPu = nodes.map((node) => snapshot.bus(node).voltagePu);
  const all = [...snapshot.site.voltageLimitsPu, ...voltagesPu, ...ranges.flat()].filter(Number.isFinite);
  const [leastPu, mostPu] = [all.reduce((a, b) => Math.min(a, b)), all.reduce((a, b) => Math.max(a, b))];
  const [fromPu, toPu] = [leastPu - 0.1 * (mostPu - leastPu), mostPu + 0.1 * (mostPu - leastPu)];
  return {
    x: (at) => EDGE.left + ((width - EDGE.left - EDGE.right) * at) / depth,
    y: (pu) => EDGE.top + ((height - EDGE.top - EDGE.bottom) * (toPu - clamp(pu, fromPu, toPu))) / (toPu - fromPu),
    depth,
    fromPu,
    toPu,
  };
}

/** Returns where each bus that has a voltage is. */
export function paintProfile(surface: Surface, profile: Profile): Map<Node, Point> {
  const { pen, colour } = surface;
  const { nodes, groups, snapshot, run, ranges, through, readings } = profile;
  const depths = new Map<Node | undefined, number>();
  for (const node of nodes) depths.set(node, (depths.get(node.feed?.parent) ?? -1) + 1);
  const scale = scaleOf(
    surface,
    profile,
    [...depths.values()].reduce((a, b) => Math.max(a, b), 1),
  );
  const at = (node: Node, pu = snapshot.bus(node).voltagePu): Point => ({
    x: scale.x(depths.get(node) ?? 0),
    y: scale.y(pu),
  });
  const fed = nodes.filter((node) => snapshot.bus(node).voltagePu);
  const points = new Map(fed.map((node) => [node, at(node)]));
  paintAxes(surface, profile, scale);

  const shaded = run.flatMap((node, i) => (ranges[i].every(Number.isFinite) ? { node, range: ranges[i] } : []));
  const edge = (side: number): Point[] => shaded.map(({ node, range }) => at(node, range[side]));
  Object.assign(pen, { fillStyle: colour('--accent'), globalAlpha: 0.13 });
  pen.beginPath();
  for (const { x, y } of [...edge(0), ...edge(1).reverse()]) pen.lineTo(x, y);
  pen.fill();
  pen.globalAlpha = 1;

  const join = (these: Node[], token: string, lineWidth: number): void => {
    Object.assign(pen, { strokeStyle: colour(token), lineWidth });
    pen.beginPath();
    for (const node of these) {
      const [from, to] = [node.feed && points.get(node.feed.parent), points.get(node)];
      if (!from || !to) continue;
      pen.moveTo(from.x, from.y);
      pen.lineTo(to.x, to.y);
    }
    pen.stroke();
  };
  join(fed, '--border-strong', 1);
  join(run, '--accent', 2.5);
  for (const [node, point] of points) {
    const { outside } = snapshot.bus(node);
    if (outside && !isOnlyReadOutside(snapshot, node)) paintTriangle(surface, point, 4, outside, true);
  }
  for (const { node, pu, isAmiss } of readings) paintMeter(surface, at(node, pu), isAmiss);

  const labels = new Labels(surface);
  const near = groups
    .map((group) => worstOf(snapshot, group.nodes))
    .filter((node) => sideOf(snapshot.site.voltageLimitsPu, snapshot.bus(node)));
  const limited = fed.filter(({ feed }) => feed);
  const extremes = [1, -1].map((sign) => leastBy(limited, (node) => sign * snapshot.bus(node).voltagePu));
  for (const node of new Set([through, ...extremes, ...near])) {
    const point = node && points.get(node);
    if (point)
      labels.writeNear(
        flagOf(snapshot, node),
        point,
        snapshot.bus(node).outside ? '--alarm' : '--text',
        point.y > (scale.y(scale.fromPu) + scale.y(scale.toPu)) / 2,
      );
  }
  return points;
}
