<script setup lang="ts">
import { computed, ref, shallowRef, useId, useTemplateRef, watch } from 'vue';
import { clamp } from '../../../engine/common/numbers.ts';
import type { Device } from '../../../engine/devices/kind.ts';
import { t } from '../../locales/diagram.ts';
import type { Group } from './feeders.ts';
import { holds } from './labels.ts';
import type { Layout, Node } from './layout.ts';
import type { Marks, Selection } from './marks.ts';
import { paintLabels } from './paintLabels.ts';
import type { Target } from './paintMarks.ts';
import { paintNetwork } from './paintNetwork.ts';
import { leastBy, type Snapshot } from './snapshot.ts';
import { useCanvas } from './useCanvas.ts';
import { Viewport, wholeView, type Point } from './viewport.ts';
import { describePlace } from './wording.ts';

const props = defineProps<{ layout: Layout; groups: Group[]; devices: Device[]; snapshot: Snapshot; marks: Marks }>();
const selection = defineModel<Selection>();
/** Asks to centre on the selection. It is cleared once that is done, which takes a picture with a size. */
const sought = defineModel<boolean>('isSought');

const ZOOM_STEP = 1.5;
const CLICK_REACH_PX = 16;
const DRAG_PX = 4;
const ARROWS: Record<string, Point> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

const helpId = useId();
const view = shallowRef(wholeView(props.layout));
const hovered = ref<Selection>();
const selected = computed(() => selection.value && props.layout.byId.get(selection.value.busId));
let targets: Target[] = [];
let drag: { start: Point; from: Viewport; hasMoved: boolean } | undefined;

const size = useCanvas(useTemplateRef('canvas'), (surface) => {
  const { layout, groups, snapshot, marks, devices } = props;
  const scene = { layout, groups, snapshot, marks, viewport: viewport.value, selection: selection.value };
  paintNetwork(surface, scene);
  targets = paintLabels(surface, scene, devices);
});
const viewport = computed((): Viewport => new Viewport(props.layout, size.value, view.value));

const zoom = (factor: number, about?: Point): void => void (view.value = viewport.value.zoomed(factor, about));
const fit = (): void => void (view.value = wholeView(props.layout));
const pointOf = ({ offsetX, offsetY }: MouseEvent): Point => ({ x: offsetX, y: offsetY });

function describe(what: Selection | undefined): string {
  const node = what && props.layout.byId.get(what.busId);
  return node ? describePlace(props.snapshot, props.marks, node, what) : '';
}

function thingAt(point: Point): Selection | undefined {
  const distanceOf = (to: Point): number => Math.hypot(to.x - point.x, to.y - point.y);
  const node = leastBy(props.layout.nodes, (one) => distanceOf(viewport.value.at(one)));
  const target = targets.findLast((one) => holds(one, point));
  if (target) return target.at;
  return node && distanceOf(viewport.value.at(node)) <= CLICK_REACH_PX ? { busId: node.bus.id } : undefined;
}

function press(event: PointerEvent): void {
  if (event.button !== 0) return;
  (event.target as Element).setPointerCapture(event.pointerId);
  drag = { start: pointOf(event), from: viewport.value, hasMoved: false };
}

function move(event: PointerEvent): void {
  if (!drag) return void (hovered.value = thingAt(pointOf(event)));
  const [dx, dy] = [event.offsetX - drag.start.x, event.offsetY - drag.start.y];
  drag.hasMoved ||= Math.hypot(dx, dy) > DRAG_PX;
  if (drag.hasMoved) view.value = drag.from.panned(dx, dy);
}

function release(event: PointerEvent): void {
  if (drag && !drag.hasMoved && event.type === 'pointerup') selection.value = thingAt(pointOf(event));
  drag = undefined;
}

/** Once the whole feeder is in view, scrolling on moves the page. */
function scroll(event: WheelEvent): void {
  if (event.deltaY > 0 && viewport.value.view.zoom === 1) return;
  event.preventDefault();
  zoom(ZOOM_STEP ** -clamp(event.deltaY / (event.deltaMode ? 3 : 150), -1, 1), pointOf(event));
}

/** The nearest bus that way, preferring one straight ahead. */
function neighbour(from: Node, way: Point): Node | undefined {
  return leastBy(props.layout.nodes, ({ column, row }) => {
    const [dx, dy] = [column - from.column, row - from.row];
    const ahead = dx * way.x + dy * way.y;
    return ahead > 0 ? ahead + 2 * Math.abs(dx * way.y + dy * way.x) : NaN;
  });
}

function key(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const way = ARROWS[event.key];
  const next = way && (selected.value ? (neighbour(selected.value, way) ?? selected.value) : props.layout.nodes[0]);
  if (next) selection.value = { busId: next.bus.id };
  else if (event.key === '+' || event.key === '=') zoom(ZOOM_STEP, selected.value && viewport.value.at(selected.value));
  else if (event.key === '-') zoom(1 / ZOOM_STEP);
  else if (event.key === '0') fit();
  else if (event.key === 'Escape') selection.value = undefined;
  else return;
  event.preventDefault();
}

watch(
  () => `${props.layout.columns} ${props.layout.rows}`,
  () => (selected.value && view.value.zoom > 1 ? (sought.value = true) : fit()),
);
watch(selected, (node) => {
  if (node && !viewport.value.shows(viewport.value.at(node), 8))
    view.value = { ...view.value, column: node.column, row: node.row };
});
watch(
  [sought, selected, size],
  () => {
    if (!sought.value || !selected.value || !size.value.width) return;
    view.value = viewport.value.closeOn(selected.value);
    sought.value = false;
  },
  { flush: 'post' },
);
</script>

<template>
  <div class="picture">
    <canvas
      ref="canvas"
      role="application"
      tabindex="0"
      :aria-label="t('title')"
      :aria-describedby="helpId"
      :class="{ pointing: hovered }"
      @pointerdown="press"
      @pointermove="move"
      @pointerup="release"
      @pointercancel="release"
      @pointerleave="hovered = undefined"
      @wheel="scroll"
      @keydown="key"
    />
    <div class="row foot">
      <p :id="helpId" class="muted" :class="{ 'visually-hidden': hovered }">{{ t('help') }}</p>
      <p v-if="hovered">{{ describe(hovered) }}</p>
      <p class="visually-hidden" aria-live="polite">{{ describe(selection) }}</p>
      <button type="button" class="small push" :aria-label="t('zoomOut')" @click="zoom(1 / ZOOM_STEP)">−</button>
      <button type="button" class="small" :aria-label="t('zoomIn')" @click="zoom(ZOOM_STEP)">+</button>
      <button type="button" class="small" @click="fit">{{ t('fit') }}</button>
    </div>
  </div>
</template>

<style scoped>
.picture {
  display: flex;
  flex-direction: column;
  flex: 1;
  min-height: 0;
}

canvas {
  flex: 1 1 0;
  width: 100%;
  min-height: 0;
  cursor: grab;
  touch-action: none;
}

canvas.pointing {
  cursor: pointer;
}

.foot {
  flex-wrap: nowrap;
  gap: 4px;
  font-size: 12px;
}
</style>
