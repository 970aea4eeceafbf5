import { COST_NAMES } from '../../../engine/common/costNames.ts';
import { chineseSeriesName } from '../../../engine/common/seriesNames.ts';
import type { CostTerms, Fallback, Schedule, Status } from '../../../engine/dispatch/schedule.ts';
import { isOptimalWithoutWaste, PROOF_WORDS } from '../../../engine/history/proof.ts';
import { say, tr } from './language.ts';

/** In English the tables show an id as the JSON has it, so only its Chinese is listed. */
export const wordsFor =
  <Id extends string>(chinese: Record<Id, string>) =>
  (id: Id): string =>
    tr(id, Object.hasOwn(chinese, id) ? chinese[id] : id);

export const statusName = wordsFor<Status>({ optimal: '最优', feasible: '可行', violated: '越限' });

export const resultName = (schedule: Pick<Schedule, 'status' | 'wasteFreeGap'>): string =>
  isOptimalWithoutWaste(schedule) ? say(PROOF_WORDS.optimalWithoutWaste).toLowerCase() : statusName(schedule.status);

export const fallbackLine = ({ text: { en, zh } }: Fallback): string =>
  tr(`${PROOF_WORDS.unusual.en}. ${en}`, `${PROOF_WORDS.unusual.zh}。${zh}`);

export const solverName = wordsFor<Schedule['solver']>({ exact: '精确求解器', bat: '蝙蝠算法', none: '无' });

export const seriesName = (name: string): string => tr(name, chineseSeriesName(name));

export const busName = (id: string | number): string => tr(`bus ${id}`, `节点 ${id}`);

export const costName = (term: keyof CostTerms): string => say(COST_NAMES[term]);
