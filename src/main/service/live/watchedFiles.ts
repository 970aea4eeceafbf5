import { inFile } from '../../../engine/common/inputError.ts';
import { text, type Text } from '../../../engine/common/text.ts';
import { isoTime, shownTime } from '../../../engine/common/time.ts';
import { CancelledError } from '../../../engine/dispatch/solver.ts';
import { readDroppedFile, type DroppedFile } from '../../../engine/measurements/droppedFile.ts';
import type { Measurement, Quality, SourceFlag } from '../../../engine/measurements/measurement.ts';
import { endMsOf } from '../../../engine/series/profiles.ts';
import { appendAudit } from '../../store/audit.ts';
import { findWatchedFile, saveWatchedFile, type WatchedFile } from '../../store/live.ts';
import { listSeriesMappings } from '../../store/seriesMappings.ts';
import { currentSite } from '../../store/sites.ts';
import type { FileRecords } from '../../telemetry/folder/folderSource.ts';
import type { FolderFile } from '../../telemetry/folder/watchedFolder.ts';
import { clearAlarm, raiseAlarm } from '../alarms/alarms.ts';
import { record } from '../core/context.ts';
import { BusyError, failureOf } from '../core/failure.ts';
import { saveWeather } from '../forecasts/weather.ts';
import { saveProfiles } from '../series/profiles.ts';
import { fileRejected, folderRefused } from './conditions.ts';
import { claimOf, claimWatched } from './folders.ts';
import { takeReadings } from './intake.ts';
import type { Live } from './settings.ts';

/** A larger file is parsed by a worker. A smaller one does not queue behind a solve. */
const SMALL_FILE_BYTES = 2_000_000;

const FLAGS: Record<Exclude<Quality, 'good' | SourceFlag>, Text> = {
  notANumber: text('not a number', '非数值'),
  outOfRange: text('out of range', '超出范围'),
  frozen: text('frozen', '数据不刷新'),
  late: text('late', '迟到'),
  outOfOrder: text('out of order', '乱序'),
  future: text('in the future', '时间超前'),
};

const FUTURE_ADVICE = text(
  'Check the clock and the time zone; if the file is a forecast, put "forecast" in its name.',
  '请核对时钟和时区；若该文件是预测，请在文件名中加入“预测”。',
);

function countsOf(added: Measurement[]): Text {
  const flags = Object.entries(FLAGS)
    .map(([flag, name]) => ({ name, count: added.filter(({ quality }) => quality === flag).length }))
    .filter(({ count }) => count > 0);
  if (!flags.length) return text(`${added.length} new values.`, `新增 ${added.length} 个量测值。`);
  return text(
    `${added.length} new values. Flagged: ${flags.map(({ name, count }) => `${count} ${name.en}`).join(', ')}.`,
    `新增 ${added.length} 个量测值。被标记：${flags.map(({ name, count }) => `${name.zh} ${count} 个`).join('、')}。`,
  );
}

/** What a measurement file brought, and why any of it is kept from the solver. */
function summaryOf(added: Measurement[], ignored: string[]): Text {
  const parts = [countsOf(added)];
  if (added.some(({ quality }) => quality === 'future')) parts.push(FUTURE_ADVICE);
  if (ignored.length)
    parts.push(text(`Columns not used: ${ignored.join(', ')}.`, `未使用的列：${ignored.join('、')}。`));
  return text(parts.map(({ en }) => en).join(' '), parts.map(({ zh }) => zh).join(''));
}

/** Stores what the watched folder's files hold, and keeps the record of each. */
export function fileRecordsOf(live: Live): FileRecords {
  const { context, siteId, settings } = live;
  const arrivalOf = ({ modifiedMs }: FolderFile): number => context.nowMs() - Math.max(0, Date.now() - modifiedMs);

  function storeContent(file: FolderFile, content: DroppedFile, known?: WatchedFile): Text {
    if (content.kind === 'measurements') {
      const delivery = { source: 'folder', arrivedMs: arrivalOf(file), revisedMs: known?.openRowMs } as const;
      return summaryOf(takeReadings(live, content.readings, delivery), content.ignored);
    }
    if (content.kind === 'weather') {
      saveWeather(context, { siteId, name: file.name, profiles: content.profiles });
      const until = shownTime(isoTime(endMsOf(content.profiles), currentSite(context.db, siteId).timeZone));
      return text(`Weather until ${until}.`, `截至 ${until} 的气象数据。`);
    }
    const { firstDay, lastDay } = saveProfiles(context, {
      siteId,
      kind: 'forecast',
      name: file.name,
      profiles: content.profiles,
    });
    return text(`Forecast for ${firstDay} to ${lastDay}.`, `${firstDay} 至 ${lastDay} 的预测。`);
  }

  return {
    folderPath: () => claimOf(context, siteId, 'watch').folder,
    claim(folder) {
      const refusal = claimWatched(context, { ...claimOf(context, siteId, 'watch'), folder });
      return refusal && folderRefused(refusal, siteId, context.dataDir);
    },
    find: (name) => findWatchedFile(context.db, siteId, name),

    parse(file, bytes) {
      const site = currentSite(context.db, siteId);
      const remembered = listSeriesMappings(context.db, siteId, 'forecast');
      const drop = { name: file.name, bytes, site, settings: settings.files, remembered, arrivedMs: arrivalOf(file) };
      return bytes.length < SMALL_FILE_BYTES ? readDroppedFile(drop) : context.pool.run('droppedFile', drop, live);
    },

    blame(file, error) {
      if (error instanceof BusyError || error instanceof CancelledError) throw error;
      return failureOf(inFile(error, file.name));
    },

    store(file, content, isOpen, known) {
      const takenMs = context.nowMs();
      record(context, (announce) => {
        const summary = storeContent(file, content, known);
        const openRowMs = isOpen && content.kind === 'measurements' ? content.lastRowMs : null;
        const outcome = content.kind === 'weather' ? 'forecast' : content.kind;
        saveWatchedFile(context.db, siteId, { ...file, outcome, summary, openRowMs, takenMs });
        announce({
          type: 'liveNote',
          siteId,
          note: text(`${file.name}: ${summary.en}`, `${file.name}：${summary.zh}`),
        });
        announce({ type: 'changed', subject: 'live', siteId });
      });
      clearAlarm(context, siteId, 'live.rejected');
    },

    reject(file, summary) {
      const timeMs = context.nowMs();
      record(context, (announce) => {
        saveWatchedFile(context.db, siteId, {
          ...file,
          outcome: 'rejected',
          summary,
          openRowMs: null,
          takenMs: timeMs,
        });
        appendAudit(context.db, { timeMs, siteId, action: 'live.fileRejected', summary });
        announce({ type: 'changed', subject: 'live', siteId });
      });
      raiseAlarm(context, siteId, fileRejected(file.name, summary));
    },
  };
}
