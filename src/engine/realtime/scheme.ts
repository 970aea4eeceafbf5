export const SCHEMES = ['economic', 'dayAhead', 'dayAheadUncapped', 'twoStage', 'rolling', 'hindsight'] as const;

export type Scheme = (typeof SCHEMES)[number];
export type CorrectingScheme = Extract<Scheme, 'twoStage' | 'rolling'>;

export const DEFAULT_GAMMA = 0.02;
export const MAX_GAMMA = 1e9;

/** The real-time stage always works in quarter-hours. */
export const STEP_MINUTES = 15;
export const STEP_HOURS = STEP_MINUTES / 60;

export const isCorrecting = (scheme: Scheme): scheme is CorrectingScheme =>
  scheme === 'twoStage' || scheme === 'rolling';
