import { z } from 'zod';
import { listProfiles } from '../../store/profiles.ts';
import { dayInput, idInput, pageSizeInput } from '../inputs.ts';
import { operation } from '../operation.ts';
import { profileEntryOf } from '../profiles.ts';

const kindInput = z.enum(['forecast', 'actuals']).default('forecast');

export const profileOperations = {
  /** Files only, newest first. With `day`, only those that hold it; the first of them is in force. */
  'profiles.list': operation(
    z.strictObject({ siteId: idInput, kind: kindInput, day: dayInput.optional(), limit: pageSizeInput }),
    ({ db }, query) => listProfiles(db, query).map((summary) => profileEntryOf(db, summary)),
  ),
};
