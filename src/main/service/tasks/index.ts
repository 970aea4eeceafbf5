/** What a worker can run. Each task is `(input, control) => result`, both plain data, and loads at its first use. */
export const tasks = {
  plan: async () => (await import('./plan.ts')).planTask,
  decide: async () => (await import('../../../engine/realtime/decide.ts')).decide,
  compareDay: async () => (await import('../../../engine/realtime/comparison.ts')).compareDay,
  walkThrough: async () => (await import('../../../engine/realtime/walkthrough.ts')).walkThrough,
  previewSeries: async () => (await import('./series.ts')).previewSeriesTask,
  readSeries: async () => (await import('./series.ts')).readSeriesTask,
  reckon: async () => (await import('../../../engine/measurements/reckoning.ts')).reckonState,
  droppedFile: async () => (await import('../../../engine/measurements/droppedFile.ts')).readDroppedFile,
  backup: async () => (await import('./records.ts')).backupTask,
  stageBackup: async () => (await import('./records.ts')).stageBackupTask,
  writeTransfer: async () => (await import('./records.ts')).writeTransferTask,
  readTransfer: async () => (await import('./records.ts')).readTransferTask,
  diagnostics: async () => (await import('./records.ts')).diagnosticsTask,
  readSite: async () => (await import('./siteFiles.ts')).readSiteTask,
  checkSite: async () => (await import('./siteFiles.ts')).checkSiteTask,
  networkTemplate: async () => (await import('./siteFiles.ts')).networkTemplateTask,
};

export type TaskName = keyof typeof tasks;
type Task<Name extends TaskName> = Awaited<ReturnType<(typeof tasks)[Name]>>;
export type TaskInput<Name extends TaskName> = Parameters<Task<Name>>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<Task<Name>>>;
