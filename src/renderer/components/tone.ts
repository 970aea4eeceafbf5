/** `notLive` marks example, training and replayed data. */
export type Tone = 'normal' | 'info' | 'warning' | 'alarm' | 'notLive';

/** Colour is never the only cue: each tone has its own shape. */
export const TONE_ICONS = {
  normal: 'check',
  info: 'info',
  warning: 'warning',
  alarm: 'alarm',
  notLive: 'flask',
} as const;
