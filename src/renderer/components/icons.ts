/** Stroked paths on a 20 by 20 grid. */
export const ICONS = {
  overview: 'M3 3h6v8H3zM12 3h5v4h-5zM12 10h5v7h-5zM3 14h6v3H3z',
  board: 'M3 5h2M8 5h9M3 10h2M8 10h9M3 15h2M8 15h9',
  dispatch: 'M3 17h14M5 14V9M10 14V4M15 14V7',
  diagram: 'M3 4v12M3 10h7m0 0 5-5h2m-7 5 5 5h2',
  approval: 'M4 3h12v14H4zM7 10l2.2 2.2L13 8',
  bell: 'M4 14h12l-1.5-2V8a4.5 4.5 0 0 0-9 0v4zM8.5 17h3',
  live: 'M2 10h4l2-6 4 12 2-6h4',
  calendar: 'M3 5h14v12H3zM3 9h14M7 3v4M13 3v4',
  history: 'M10 3a7 7 0 1 0 0 14 7 7 0 0 0 0-14M10 6v4l3 2',
  report: 'M5 2h7l3 3v13H5zM8 9h4M8 13h4',
  play: 'M6 4l10 6-10 6z',
  pause: 'M7 4v12M13 4v12',
  compare: 'M4 7h12l-3-3M16 13H4l3 3',
  target: 'M10 3a7 7 0 1 0 0 14 7 7 0 0 0 0-14M10 7a3 3 0 1 0 0 6 3 3 0 0 0 0-6',
  sliders: 'M3 6h14M3 14h14M7 3.5v5M13 11.5v5',
  edit: 'M3 17l1-4 9-9 3 3-9 9zM11 6l3 3',
  upload: 'M10 13V3M6 7l4-4 4 4M3 13v4h14v-4',
  download: 'M10 3v10M6 9l4 4 4-4M3 13v4h14v-4',
  records: 'M3 4h14v4H3zM4 8v8h12V8M8 11h4',
  check: 'M4 10.5l4 4L16 6',
  info: 'M10 3a7 7 0 1 0 0 14 7 7 0 0 0 0-14M10 9.5v4M10 6.6v.1',
  warning: 'M10 3l8 14H2zM10 8.5v3.5M10 14.5v.1',
  alarm: 'M7 2.5h6L17.5 7v6L13 17.5H7L2.5 13V7zM10 6v5M10 13.8v.1',
  flask: 'M7 3h6M8 3v5l-4.5 9h13L12 8V3M5.5 13h9',
  close: 'M5 5l10 10M15 5L5 15',
  left: 'M12 5l-5 5 5 5',
  right: 'M8 5l5 5-5 5',
  pin: 'M7 3h6M8 3v5l-3 4h10l-3-4V3M10 12v5',
  theme: 'M16.5 12A7 7 0 0 1 8 3.5a7 7 0 1 0 8.5 8.5',
} as const;

export type IconName = keyof typeof ICONS;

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
