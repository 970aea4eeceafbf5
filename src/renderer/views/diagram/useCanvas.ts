import { onBeforeUnmount, onMounted, shallowRef, watchPostEffect, type Ref, type ShallowRef } from 'vue';
import { usePreferences } from '../../stores/preferences.ts';

export interface Size {
  width: number;
  height: number;
}

export interface Surface extends Size {
  pen: CanvasRenderingContext2D;
  /** A design token's value in the current theme. */
  colour: (token: string) => string;
}

/** Keeps a canvas sharp at its size on the page, and paints it again whenever anything that `paint` read changes. */
export function useCanvas(
  canvas: Readonly<Ref<HTMLCanvasElement | null>>,
  paint: (surface: Surface) => void,
): ShallowRef<Size> {
  const preferences = usePreferences();
  const size = shallowRef<Size>({ width: 0, height: 0 });
  const observer = new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width) size.value = { width: contentRect.width, height: contentRect.height };
  });
  onMounted(() => canvas.value && observer.observe(canvas.value));
  onBeforeUnmount(() => observer.disconnect());

  watchPostEffect(() => {
    void preferences.theme;
    const { width, height } = size.value;
    const pen = canvas.value?.getContext('2d');
    if (!pen || !width) return;
    const [pixelsWide, pixelsHigh] = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (pen.canvas.width !== pixelsWide || pen.canvas.height !== pixelsHigh)
      Object.assign(pen.canvas, { width: pixelsWide, height: pixelsHigh });
    const style = getComputedStyle(pen.canvas);
    const tokens = new Map<string, string>();
    const colour = (token: string): string =>
      tokens.get(token) ?? tokens.set(token, style.getPropertyValue(token).trim()).get(token) ?? '';
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, width, height);
    pen.font = `11px ${style.fontFamily}`;
    pen.textBaseline = 'middle';
    paint({ pen, colour, width, height });
  });
  return size;
}
