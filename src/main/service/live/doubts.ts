import { InputError } from '../../../engine/common/inputError.ts';
import { literal, text, type Text } from '../../../engine/common/text.ts';
import { channelsOf, mention } from '../../../engine/measurements/channels.ts';
import { withoutTrips, type Verdict, type WatchMemory } from '../../../engine/watch/memory.ts';
import { appendAudit, type Signature } from '../../store/audit.ts';
import { record } from '../core/context.ts';
import type { Live } from './settings.ts';
import { forgetSight, memoryOf, saveMemory, sightOf } from './watch.ts';

function change(live: Live, memory: WatchMemory, action: string, summary: Text, by: Signature): void {
  const { context, siteId } = live;
  record(context, (announce) => {
    saveMemory(live, memory);
    forgetSight(live);
    appendAudit(context.db, { ...by, timeMs: context.nowMs(), siteId, action, summary });
    announce({ type: 'changed', subject: 'measurements', siteId });
  });
}

const VERDICTS: Record<Verdict | 'undecided', (meter: Text) => Text> = {
  trust: ({ en, zh }) =>
    text(`Trusted the meter ${en}, though it disagrees with the rest.`, `已采信量测${zh}，尽管其与其余量测不符。`),
  ignore: ({ en, zh }) => text(`Marked the meter ${en} as faulty.`, `已将量测${zh}标记为故障。`),
  undecided: ({ en, zh }) => text(`Put the meter ${en} in doubt again.`, `已撤销对量测${zh}的判定。`),
};

/** The operator's word on a suspect meter. It holds until that meter agrees with the rest again. */
export function judgeMeter(live: Live, label: string, verdict: Verdict | 'undecided', by: Signature): void {
  const { memory, moment, observation } = sightOf(live);
  const meter = mention(channelsOf(moment.site), [label]);
  if (!Object.hasOwn(memory.doubts, label) && !observation.estimate.suspects.some(({ channel }) => channel === label))
    throw new InputError({
      code: 'meter.notInDoubt',
      place: meter,
      cause: text('This meter is not in doubt.', '该量测当前并不存疑。'),
      cure: text('Nothing needs to be done.', '无需处理。'),
    });
  const doubt = {
    sinceMs: memory.doubts[label]?.sinceMs ?? observation.timeMs,
    verdict: verdict === 'undecided' ? undefined : verdict,
  };
  change(
    live,
    { ...memory, doubts: { ...memory.doubts, [label]: doubt } },
    'live.meterJudged',
    VERDICTS[verdict](meter),
    by,
  );
}

/** For a device that cannot show by itself that it is back. With no device, it is the tap changer. */
export function takeBack(live: Live, device: string | undefined, by: Signature): void {
  const { memory } = sightOf(live);
  const name = device === undefined ? text('the tap changer', '有载调压分接头') : literal(device);
  const { trouble, charge } = (device !== undefined && memory.devices[device]) || {};
  if (device === undefined ? !memory.tap?.isStuck : !trouble && charge?.frozenSinceMs === undefined)
    throw new InputError({
      code: 'device.notOut',
      place: name,
      cause: text('It is not being planned around.', '该设备当前未被排除在计划之外。'),
      cure: text('Nothing needs to be done.', '无需处理。'),
    });
  const devices = Object.fromEntries(Object.entries(memory.devices).filter(([id]) => id !== device));
  const after = device === undefined ? { ...memory, tap: undefined } : { ...memory, devices };
  change(live, after, 'live.deviceBack', text(`Took back ${name.en}.`, `已将“${name.zh}”重新纳入调度。`), by);
}

/** The outage of a device that has tripped takes the place of that doubt and its alarm. */
export function forgetTrip(live: Live, device: string): void {
  const { context, siteId } = live;
  const before = memoryOf(context.db, siteId);
  const memory = withoutTrips(before, [device]);
  if (memory === before) return;
  record(context, (announce) => {
    saveMemory(live, memory);
    forgetSight(live);
    announce({ type: 'changed', subject: 'measurements', siteId });
  });
}
