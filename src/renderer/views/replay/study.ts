import { computed, reactive, ref } from 'vue';
import type { BySchemes, Figures } from '../../../engine/realtime/figures.ts';
import type { Scheme } from '../../../engine/realtime/scheme.ts';
import { schemeName } from '../../locales/schemes.ts';
import { useSites } from '../../stores/sites.ts';

export const SCHEMES = Object.keys(schemeName.pairs) as Scheme[];

export const USUAL_GAMMA_PERCENT = [0.5, 100] as const;

type Compared = Pick<Figures, 'objective' | 'aboveHindsight'>;

/** There is no such percentage of a day that costs nothing. */
export function percentAboveHindsight({ hindsight }: BySchemes<Compared>, figures?: Compared): number | undefined {
  const share = figures?.aboveHindsight;
  return share === undefined || Math.abs(hindsight?.objective ?? 0) < 1 ? undefined : 100 * share;
}

export interface Study {
  gammaPercent: number | undefined;
  data: 'stored' | 'synthetic';
  /** Undefined while a field is wrong. */
  readonly input: { siteId: number; gamma: number; data: 'stored' | 'synthetic' } | undefined;
}

/** The settings that a replay and a comparison share. */
export function useStudy(): Study {
  const sites = useSites();
  const gammaPercent = ref<number | undefined>(2);
  const data = ref<Study['data']>(sites.current?.summary.isExample ? 'synthetic' : 'stored');
  const input = computed(() =>
    gammaPercent.value === undefined || gammaPercent.value < 0
      ? undefined
      : { siteId: sites.id, gamma: gammaPercent.value / 100, data: data.value },
  );
  return reactive({ gammaPercent, data, input });
}
