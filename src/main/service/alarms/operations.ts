import { z } from 'zod';
import { listAlarms } from '../../store/alarms.ts';
import { idInput, operation, pageSizeInput, requiredSignatureFields, timeMsInput } from '../core/operation.ts';
import { acknowledgeAlarms, openAlarms } from './alarms.ts';
import { shelveAlarm, shelvedAlarms, unshelveAlarm } from './shelving.ts';

const LONGEST_SHELF_MINUTES = 7 * 24 * 60;

export const alarmOperations = {
  'alarms.open': operation({ siteId: idInput }, ({ db, nowMs }, { siteId }) => openAlarms(db, siteId, nowMs())),
  /** Open or not, by the time they were raised, newest first. */
  'alarms.list': operation(
    {
      siteId: idInput,
      fromMs: timeMsInput.default(0),
      toMs: timeMsInput.default(Number.MAX_SAFE_INTEGER),
      limit: pageSizeInput,
    },
    ({ db }, { siteId, limit, ...span }) => listAlarms(db, siteId, span, limit),
  ),
  'alarms.acknowledge': operation(
    { alarmIds: z.array(idInput).min(1).max(100_000), ...requiredSignatureFields },
    (context, { alarmIds, operator, note }) => acknowledgeAlarms(context, alarmIds, operator, note),
  ),
  'alarms.shelve': operation(
    {
      alarmId: idInput,
      minutes: z.int().min(1).max(LONGEST_SHELF_MINUTES),
      operator: requiredSignatureFields.operator,
      reason: z.string().trim().min(1).max(2000),
    },
    (context, { alarmId, minutes, operator, reason }) => shelveAlarm(context, alarmId, minutes, operator, reason),
  ),
  'alarms.unshelve': operation({ alarmId: idInput, ...requiredSignatureFields }, (context, { alarmId, ...by }) =>
    unshelveAlarm(context, alarmId, by),
  ),
  'alarms.shelved': operation({ siteId: idInput }, (context, { siteId }) => shelvedAlarms(context, siteId)),
};
