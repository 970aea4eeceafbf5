<script setup lang="ts">
import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  Filler,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
} from 'chart.js';
import annotation from 'chartjs-plugin-annotation';
import { computed, onBeforeUnmount, shallowRef, useTemplateRef, watch } from 'vue';
import type { Config } from './config.ts';

Chart.register(BarController, BarElement, LineController, LineElement, PointElement);
Chart.register(CategoryScale, LinearScale, Filler, Tooltip, annotation);
Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
Chart.defaults.font.size = 11;

const props = defineProps<{ config: Config; label: string; current?: number }>();
const emit = defineEmits<{ pick: [index: number] }>();

const canvas = useTemplateRef<HTMLCanvasElement>('canvas');
const area = shallowRef<{ left: number; top: number; width: number; height: number }>();
const count = computed(() => props.config.data.labels?.length ?? 0);
let chart: Chart | undefined;

// The cursor lies over the canvas, so moving it redraws no chart.
const cursorBox = computed(() => {
  if (!area.value || !count.value || props.current === undefined || props.current < 0) return undefined;
  const { left, top, width, height } = area.value;
  const slot = width / count.value;
  return { left: `${left + slot * props.current}px`, top: `${top}px`, width: `${slot}px`, height: `${height}px` };
});

function draw(): void {
  if (!canvas.value) return;
  if (chart) {
    Object.assign(chart, { data: props.config.data, options: props.config.options });
    chart.update();
    return;
  }
  const measure = { id: 'measure', afterLayout: ({ chartArea }: Chart) => void (area.value = { ...chartArea }) };
  chart = new Chart(canvas.value, { ...props.config, plugins: [measure] } as never);
}

function pick(event: PointerEvent): void {
  if (!area.value || !count.value || event.buttons !== 1) return;
  const index = Math.floor(((event.offsetX - area.value.left) / area.value.width) * count.value);
  if (index >= 0 && index < count.value) emit('pick', index);
}

watch([() => props.config, canvas], draw, { flush: 'post' });
onBeforeUnmount(() => chart?.destroy());
</script>

<template>
  <div class="plot">
    <canvas ref="canvas" role="img" :aria-label="label" @pointerdown="pick" @pointermove="pick" />
    <div v-if="cursorBox" class="mark no-print" :style="cursorBox" />
  </div>
</template>

<style scoped>
.plot {
  position: relative;
  flex: 1 1 auto;
  break-inside: avoid;
}

canvas {
  position: absolute;
  max-width: 100%;
}

.mark {
  position: absolute;
  border-inline: 1px solid var(--accent);
  background: color-mix(in srgb, var(--accent) 10%, transparent);
  pointer-events: none;
}
</style>
