import { addressOf } from '../../../engine/common/address.ts';
import { isoTime } from '../../../engine/common/time.ts';
import { clockOf, energyShortTexts, type UnmetPin } from '../../../engine/dispatch/schedule.ts';
import type { Context } from '../../service/core/context.ts';
import { foldersOf } from '../../service/live/folders.ts';
import { stationsOf } from '../../service/station/stations.ts';
import { listStandingAlarms, type Alarm } from '../../store/alarms.ts';
import { readSchedule } from '../../store/scheduleContents.ts';
import { readScheduleSummary } from '../../store/schedules.ts';
import { readSiteSummary } from '../../store/sites.ts';
import { say, tr } from './language.ts';
import { printJson, printLines, printNote } from './output.ts';
import { fallbackLine, resultName, wordsFor } from './words.ts';

const priorityName = wordsFor<Alarm['priority']>({ high: '紧急', medium: '重要', low: '一般' });

function unmetLine({ device, fromMs, toMs, reasonText }: UnmetPin, timeZone: string): string {
  const [from, to] = [fromMs, toMs].map((timeMs) => clockOf(isoTime(timeMs, timeZone)));
  const what = device === 'tap' ? tr('the tap changer', '有载调压分接头') : device;
  return tr(
    `The pin on ${what} cannot be kept from ${from} to ${to}. ${reasonText.en}`,
    `${what} 的锁定项在 ${from} 至 ${to} 无法满足。${reasonText.zh}`,
  );
}

/** Says where things are, then tells on standard error of each decision, file and alarm. */
export function reportLive(context: Context, siteId: number, isJson: boolean): void {
  const { db, dataDir } = context;
  const { name, timeZone } = readSiteSummary(db, siteId);
  const { watch, outbox } = foldersOf(context, siteId);
  const { host = '', port } = stationsOf(context).statusOf(siteId) ?? {};
  const station = port ? { host, port } : undefined;
  const served = station && addressOf(station);
  if (isJson) printJson({ dataDir, watch, outbox, station });
  else
    printLines(
      tr(`Operating ${name}. Ctrl+C stops.`, `正在运行 ${name}。按 Ctrl+C 停止。`),
      tr(`Watching ${watch}`, `监视目录：${watch}`),
      tr(`Set points go to ${outbox}`, `输出目录：${outbox}`),
      ...(served ? [tr(`Set points are served over IEC 104 on ${served}`, `IEC 104 设定值子站：${served}`)] : []),
    );

  const tell = (line: string): void => printNote(`${isoTime(context.nowMs(), timeZone)}  ${line}`);
  const tellAlarm = ({ priority, message, advice }: Alarm): void =>
    tell(
      tr(
        `ALARM (${priority}) ${message.en} ${advice.en}`,
        `告警（${priorityName(priority)}）${message.zh}${advice.zh}`,
      ),
    );
  listStandingAlarms(db, siteId).forEach(tellAlarm);
  context.subscribe((event) => {
    if (event.type === 'liveNote') tell(say(event.note));
    if (event.type === 'alarm' && event.alarm.siteId === siteId) tellAlarm(event.alarm);
    if (event.type !== 'activated') return;
    const { day, version } = readScheduleSummary(db, event.scheduleId);
    const schedule = readSchedule(db, event.scheduleId);
    tell(
      tr(
        `Version ${version} of ${day} is active (${resultName(schedule)}).`,
        `${day} 的第 ${version} 版已生效（${resultName(schedule)}）。`,
      ),
    );
    for (const fallback of schedule.fallbacks ?? []) tell(fallbackLine(fallback));
    for (const shortfall of energyShortTexts(schedule.deviceNotes)) tell(say(shortfall));
    for (const pin of schedule.unmetPins ?? []) tell(unmetLine(pin, timeZone));
  });
}
