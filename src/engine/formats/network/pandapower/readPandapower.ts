import { literal, text } from '../../../common/text.ts';
import { networkError, type Draft } from '../draft.ts';
import { combineParallelBranches, dropBuses, dropUnfedBuses, openRedundantSwitches } from '../simplify.ts';
import { Builder } from './builder.ts';
import { Net } from './frames.ts';
import { addFixedGeneration, addLoads, addShunts, addSources } from './injections.ts';
import { addBusSwitches, addImpedances, addLines } from './lines.ts';
import { addThreeWindingTransformers, addTransformers } from './transformers.ts';

const READERS = [
  addTransformers,
  addThreeWindingTransformers,
  addBusSwitches,
  addLines,
  addImpedances,
  addLoads,
  addFixedGeneration,
  addShunts,
  addSources,
];

/** The file is data alone: the Python classes that it names are never looked up. */
export function readPandapower(value: unknown): Draft {
  const builder = new Builder(new Net(value));
  const { net, draft } = builder;
  for (const read of READERS) read(builder);
  if (!draft.sources.length)
    throw networkError(
      'noSource',
      { place: literal('ext_grid') },
      text('No external grid is in service.', '没有运行中的外部电网。'),
      text('Add one at the source bus.', '请在电源节点上添加外部电网。'),
    );
  for (const table of net.unreadTables())
    draft.notes.leftOut('Tables that feederdesk does not model', 'feederdesk 不建模的表', table);
  dropBuses(draft, builder.deadBuses);
  dropUnfedBuses(draft, () => true);
  openRedundantSwitches(draft);
  combineParallelBranches(draft);
  return draft;
}
