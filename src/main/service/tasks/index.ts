/** What a worker can run. Each task is `(input, control) => result`, both plain data, and loads at its first use. */
export const tasks = {
  plan: async () => (await import('./plan.ts')).planTask,
};

export type TaskName = keyof typeof tasks;
type Task<Name extends TaskName> = Awaited<ReturnType<(typeof tasks)[Name]>>;
export type TaskInput<Name extends TaskName> = Parameters<Task<Name>>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<Task<Name>>>;
