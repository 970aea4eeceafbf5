import { tokenOf } from '../../components/charts/series.ts';
import type { Device } from '../../devices.ts';
import { formatNumber, formatPercent } from '../../format.ts';
import { t as plan } from '../../locales/plan.ts';
import { leastBy } from './feederDay.ts';
import { Labels, type Box } from './labels.ts';
import type { Node } from './layout.ts';
import { busRadius, flowToken, middleOfFeed, type Scene } from './paintNetwork.ts';
import type { Surface } from './useCanvas.ts';

export interface DeviceBox extends Box {
  device: Device;
}

const MOST_FLAGGED = 6;
const LONGEST_NAME = 14;

/** As much as the zoom leaves room for; from afar, only the devices and what needs attention. Returns where devices are. */
export function paintLabels(surface: Surface, scene: Scene, devices: Device[]): DeviceBox[] {
  const { layout, viewport, day, t } = scene;
  const labels = new Labels(surface);
  const visible = layout.nodes.filter((node) => viewport.shows(viewport.at(node), -30));
  const { cell } = viewport;
  const hasVoltages = cell.x >= 33 && cell.y >= 36;
  const offset = busRadius(viewport) + 9;
  if (!hasVoltages) flagBuses(labels, scene, visible);
  const boxes = paintDevices(surface, labels, scene, devices, hasVoltages);
  for (const node of visible) {
    const { x, y } = viewport.at(node);
    // A lateral may leave straight up or down, so the labels keep to one side of it.
    const aside = (side: number, width: number): number =>
      node.children.some(({ row }) => side * (row - node.row) > 0) && cell.x > 2 * width ? x - width / 2 - 3 : x;
    const voltagePu = day?.voltagePu(node, t);
    const token = day?.isOutside(node, t) ? '--alarm' : '--text';
    if (cell.x >= 18 && cell.y >= 22) labels.write(String(node.bus.id), { x: aside(-1, 22), y: y - offset }, '--text');
    if (hasVoltages && voltagePu) labels.write(formatNumber(voltagePu, 3), { x: aside(1, 32), y: y + offset }, token);
  }
  if (hasVoltages) for (const node of visible) writeFlow(labels, scene, node);
  return boxes;
}

function flagBuses(labels: Labels, { viewport, day, t, selected }: Scene, visible: Node[]): void {
  const marginPu = (node: Node): number => day?.marginPu(node, t) ?? Infinity;
  const outside = visible.filter((node) => day?.isOutside(node, t)).sort((a, b) => marginPu(a) - marginPu(b));
  const sources = visible.filter(({ feed }) => !feed);
  const flagged = new Set([selected, leastBy(visible, marginPu), ...outside.slice(0, MOST_FLAGGED), ...sources]);
  for (const node of flagged) {
    if (!node) continue;
    const { x, y } = viewport.at(node);
    const voltagePu = day?.voltagePu(node, t);
    const text = plan('busNumber', { id: String(node.bus.id) }) + (voltagePu ? ` · ${formatNumber(voltagePu, 3)}` : '');
    labels.write(text, { x, y: y - (node.feed ? 13 : 17) }, day?.isOutside(node, t) ? '--alarm' : '--text');
  }
}

function writeFlow(labels: Labels, { viewport, day, t }: Scene, node: Node): void {
  const flow = day?.flow(node, t);
  if (!flow) return;
  const { x, y } = middleOfFeed(viewport, node);
  const isRoomy = viewport.cell.x >= 56;
  const token = flowToken(flow);
  labels.write(formatNumber(Math.abs(flow.kw)), { x, y: y - (isRoomy ? 10 : 27) }, token ?? '--text-muted');
  if (flow.loading !== undefined && (token || viewport.cell.x >= 64))
    labels.write(formatPercent(flow.loading), { x, y: y + (viewport.cell.x >= 64 ? 11 : 27) }, token ?? '--text-muted');
}

function paintDevices(surface: Surface, labels: Labels, scene: Scene, devices: Device[], isNear: boolean): DeviceBox[] {
  const { pen, colour } = surface;
  const { layout, viewport, day, t } = scene;
  const side = isNear ? 10 : viewport.cell.y >= 12 ? 8 : 6;
  const boxes: DeviceBox[] = [];
  for (const [busId, atBus] of Map.groupBy(devices, ({ bus }) => bus)) {
    const node = layout.byId.get(busId);
    const point = node && viewport.at(node);
    if (!point || !viewport.shows(point, -30)) continue;
    const y = point.y + (isNear ? 29 : Math.min(busRadius(viewport) + side / 2 + 2, viewport.cell.y / 2));
    const left = isNear ? point.x - ((atBus.length - 1) * (side + 2)) / 2 : point.x + side;
    atBus.forEach((device, i) => {
      const box = { x: left + i * (side + 2), y, width: side + 2, height: side + 2, device };
      pen.fillStyle = colour(tokenOf(device.kind));
      pen.fillRect(box.x - side / 2, y - side / 2, side, side);
      labels.reserve(box);
      boxes.push(box);
    });
    const lines = atBus.flatMap((device) => {
      const { kw = NaN, kvar = NaN } = day?.periods[t].devices[device.id] ?? {};
      const name = device.id.length > LONGEST_NAME ? `${device.id.slice(0, LONGEST_NAME - 1)}…` : device.id;
      const output = device.hasKw ? `${formatNumber(kw)} kW` : `${formatNumber(kvar)} kvar`;
      return [name, ...(day ? [output] : [])].map((text) => ({ text, device }));
    });
    const room = Math.floor((viewport.cell.y - 58) / 12);
    lines.slice(0, isNear ? Math.max(0, room) : 0).forEach(({ text, device }, i) => {
      const box = labels.write(text, { x: point.x, y: y + 13 + 12 * i }, '--text');
      if (box) boxes.push({ ...box, device });
    });
  }
  return boxes;
}
