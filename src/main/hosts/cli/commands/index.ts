import type { Command } from 'commander';

/** Each module adds its command to the program. Only the one that is asked for is loaded, so that it starts fast. */
export const commands: Record<string, () => Promise<{ register: (program: Command) => void }>> = {
  open: () => import('./open.ts'),
  serve: () => import('./serve.ts'),
  plan: () => import('./plan.ts'),
  run: () => import('./run.ts'),
  simulate: () => import('./simulate.ts'),
  folders: () => import('./folders.ts'),
  station: () => import('./station.ts'),
  history: () => import('./history.ts'),
  estimate: () => import('./estimate.ts'),
  'day-ahead': () => import('./dayAhead.ts'),
  forecast: () => import('./forecast.ts'),
  replay: () => import('./replay.ts'),
  powerflow: () => import('./powerflow.ts'),
  profile: () => import('./profile.ts'),
  'import-network': () => import('./importNetwork.ts'),
  'network-template': () => import('./networkTemplate.ts'),
  backup: () => import('./backup.ts'),
  restore: () => import('./restore.ts'),
  transfer: () => import('./transfer.ts'),
  measurements: () => import('./measurements.ts'),
  storage: () => import('./storage.ts'),
  diagnostics: () => import('./diagnostics.ts'),
};
