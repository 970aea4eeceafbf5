import { z } from 'zod';
import { attentionOf } from '../../../engine/alarms/attention.ts';
import { InputError } from '../../../engine/common/inputError.ts';
import { text } from '../../../engine/common/text.ts';
import { LESSONS } from '../../../engine/measurements/trainingDay.ts';
import { listSites } from '../../store/sites.ts';
import { openAlarms } from '../alarms/alarms.ts';
import { perService, type Context } from '../core/context.ts';
import { operation } from '../core/operation.ts';
import type { Operations, Reply } from '../core/requests.ts';
import { Training, type TrainingStatus } from './training.ts';

const speedInput = z.number().min(1).max(3600);

const sessionOf = perService((context): { training: Promise<Training | undefined> } => {
  context.onClose(async () => void (await replaceTraining(context)));
  return { training: Promise.resolve(undefined) };
});

/** Ends the running training, if any, and starts `next`. Changes take their turn, as they share one folder. */
function replaceTraining(context: Context, next?: () => Promise<Training>): Promise<Training | undefined> {
  const session = sessionOf(context);
  const replaced = session.training.then(async (running) => {
    await running?.classroom.close();
    return next?.();
  });
  session.training = replaced.catch(() => undefined);
  return replaced;
}

async function runningTraining(context: Context): Promise<Training> {
  const training = await sessionOf(context).training;
  if (training) return training;
  throw new InputError({
    code: 'training.ended',
    place: text('Training', '培训模式'),
    cause: text('The training has ended.', '培训已结束。'),
    cure: text('Start it again from the Live screen.', '请在“实时运行”页面重新开始。'),
  });
}

/** `operations` are those that a trainee can call. */
// eslint-disable-next-line @typescript-eslint/explicit-module-boundary-types -- the client's types are inferred from this map
export const trainingOperations = (operations: Operations) => ({
  'training.start': operation(
    { speed: speedInput.default(60), lesson: z.enum(LESSONS).default('cloud') },
    async (context, { speed, lesson }): Promise<void> => {
      await replaceTraining(context, () => Training.start(context, operations, speed, lesson));
    },
  ),
  'training.stop': operation({}, async (context): Promise<void> => void (await replaceTraining(context))),
  'training.setSpeed': operation({ speed: speedInput }, async (context, { speed }): Promise<void> => {
    (await runningTraining(context)).speed = speed;
  }),
  /** Real operation goes on during a training, so the trainee is told of its alarms. */
  'training.status': operation({}, async (context): Promise<TrainingStatus & { realAlarms: number }> => {
    const status = (await runningTraining(context)).status();
    const alarms = listSites(context.db).flatMap(({ id }) => openAlarms(context.db, id, context.nowMs()));
    return { ...status, realAlarms: attentionOf(alarms).fresh.length };
  }),
  /** Any other operation, done in the training's data folder. */
  'training.call': operation(
    { request: z.looseObject({ name: z.string().regex(/^(?!training\.)/) }) },
    async (context, { request }): Promise<Reply> => (await runningTraining(context)).classroom.handle(request),
  ),
});
