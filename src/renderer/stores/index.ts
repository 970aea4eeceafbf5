// For components. The stores import each other directly.
export { useAttention } from './attention.ts';
export { onEachMinute, useClock } from './clock.ts';
export { useConfirmation } from './confirmation.ts';
export { useCursor } from './cursor.ts';
export { usePreferences } from './preferences.ts';
export { useSites } from './sites.ts';
