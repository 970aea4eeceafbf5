import { formatWithUnit } from '../../format.ts';

export const formatBytes = (bytes: number): string =>
  bytes < 1e9 ? formatWithUnit(bytes / 1e6, 'MB', 1) : formatWithUnit(bytes / 1e9, 'GB', 1);
