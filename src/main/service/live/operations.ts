import { z } from 'zod';
import { QUARTER_HOUR_MS, quarterStart } from '../../../engine/common/time.ts';
import { isMeasured } from '../../../engine/watch/observation.ts';
import { currentSite } from '../../store/sites.ts';
import { testedLinkSchema, testIec104Link } from '../../telemetry/iec104/linkTest.ts';
import { MAX_MODBUS_LINKS, modbusLinkSchema } from '../../telemetry/modbus/registerMap.ts';
import { testLink } from '../../telemetry/modbus/testLink.ts';
import { idInput, operation, signatureFields, timeMsInput } from '../core/operation.ts';
import { peakInForce } from '../peak/monthPeak.ts';
import { runCycle } from './cycle.ts';
import { judgeMeter, takeBack } from './doubts.ts';
import { operatorOf } from './operator.ts';
import { overviewOf } from './overview.ts';
import { liveSettingsOf, liveSettingsSchema, saveLiveSettings } from './settings.ts';
import { isSimulated } from './simulated.ts';
import { liveStatusOf, measuredDayOf } from './status.ts';
import { questionTypedValues, takeTypedValues, typedValueSchema } from './typedValues.ts';
import { presentNow, sightIfAny } from './watch.ts';

const siteFields = { siteId: idInput };
const signedFields = { ...siteFields, ...signatureFields };
const typedValuesInput = z.array(typedValueSchema).min(1).max(2000);

export const liveOperations = {
  'live.status': operation(siteFields, (context, { siteId }) => liveStatusOf(context, siteId)),
  'live.isSimulated': operation({}, ({ db }) => isSimulated(db)),
  /** Null for a site with no demand charge. */
  'live.peak': operation(siteFields, (context, { siteId }) => peakInForce(context, siteId)),
  'live.day': operation(siteFields, (context, { siteId }) => measuredDayOf(context, siteId)),
  'live.settings': operation(siteFields, ({ db }, { siteId }) => liveSettingsOf(db, siteId)),
  'live.configure': operation(
    { ...signedFields, changes: liveSettingsSchema.partial() },
    async (context, { siteId, changes, ...by }) => {
      const settings = saveLiveSettings(context, siteId, changes, by);
      await operatorOf(context).matchSettings();
      return settings;
    },
  ),

  /** `others` are the site's other links, on which its sums may go on. */
  'live.testLink': operation(
    { ...siteFields, modbus: modbusLinkSchema, others: z.array(modbusLinkSchema).max(MAX_MODBUS_LINKS).optional() },
    ({ db }, { siteId, modbus, others }) => testLink(currentSite(db, siteId), modbus, others),
  ),
  'live.testIec104': operation({ ...siteFields, link: testedLinkSchema }, ({ db }, { siteId, link }, { signal }) =>
    testIec104Link(currentSite(db, siteId), link, signal),
  ),
  'live.enter': operation(
    { ...signedFields, timeMs: timeMsInput.optional(), values: typedValuesInput },
    (context, { siteId, timeMs = Math.floor(context.nowMs()), values, ...by }) =>
      takeTypedValues(operatorOf(context).liveOf(siteId), values, timeMs, by),
  ),
  /** The values among these that are possible but hard to believe, each with the reason. Nothing is stored. */
  'live.question': operation({ ...siteFields, values: typedValuesInput }, (context, { siteId, values }) =>
    questionTypedValues(operatorOf(context).liveOf(siteId), values),
  ),
  /**
   * From the next quarter-hour, so that it rests on every value so far and rewrites nothing that has run. In live
   * operation, a limit that is broken cannot wait, and the running quarter-hour is corrected too.
   */
  'live.correctNow': operation(signedFields, (context, { siteId, ...by }, { signal }) => {
    const live = { ...operatorOf(context).liveOf(siteId), signal };
    const isUrgent = operatorOf(context).cycleOf(siteId) !== undefined && presentNow(live).isLimitBroken;
    const timeMs = quarterStart(context.nowMs()) + (isUrgent ? 0 : QUARTER_HOUR_MS);
    return runCycle(live, { kind: 'forced', key: '', timeMs }, by);
  }),
  /** Every voltage, load and flow as now estimated. Null where nothing has been measured lately. */
  'live.estimate': operation(siteFields, (context, { siteId }) => {
    const sight = sightIfAny(operatorOf(context).liveOf(siteId));
    return sight && isMeasured(sight.observation) ? sight.observation.estimate : null;
  }),
  'live.judgeMeter': operation(
    { ...signedFields, channel: z.string().max(210), verdict: z.enum(['trust', 'ignore', 'undecided']) },
    (context, { siteId, channel, verdict, ...by }) =>
      judgeMeter(operatorOf(context).liveOf(siteId), channel, verdict, by),
  ),
  /** With no `device`, the tap changer. */
  'live.takeBack': operation(
    { ...signedFields, device: z.string().max(200).optional() },
    (context, { siteId, device, ...by }) => takeBack(operatorOf(context).liveOf(siteId), device, by),
  ),

  'overview.get': operation({ siteId: idInput }, (context, { siteId }) =>
    overviewOf(operatorOf(context).liveOf(siteId)),
  ),
};
