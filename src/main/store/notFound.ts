import { InputError } from '../../engine/common/inputError.ts';
import { text } from '../../engine/common/text.ts';

const SUBJECTS = {
  site: text('site', '站点'),
  siteVersion: text('site version', '站点版本'),
  profile: text('time series', '时间序列'),
  schedule: text('schedule', '调度计划'),
  alarm: text('alarm', '告警'),
  replay: text('replay', '回放'),
};

/** The row that a look-up by id gave, or an error that says what is missing. */
export function found<Row>(row: Row | undefined, subject: keyof typeof SUBJECTS, id: number): Row {
  if (row !== undefined) return row;
  const { en, zh } = SUBJECTS[subject];
  throw new InputError({
    code: `${subject}.notFound`,
    place: text(`${en} ${id}`, `${zh} ${id}`),
    cause: text(`This data folder holds no such ${en}.`, `此数据目录中没有该${zh}。`),
    cure: text('Choose one from the list.', '请从列表中选择。'),
  });
}
