import { Option, type Command } from 'commander';
import { InputError } from '../../../../engine/common/inputError.ts';
import { literal, text } from '../../../../engine/common/text.ts';
import { THINNING_DAYS } from '../../../../engine/measurements/thinning.ts';
import { withContext } from '../../../service/core/openContext.ts';
import { backupSettingsOf } from '../../../service/records/backups.ts';
import { storageOf, type Storage } from '../../../service/records/storage.ts';
import { setThinning } from '../../../service/records/thinning.ts';
import { readDatabase } from '../../../store/database.ts';
import { integerBetween, jsonOption } from '../flags.ts';
import { say, tr } from '../language.ts';
import { printJson, printLines, printTable } from '../output.ts';
import { dataOption, type RecordFlags } from '../recordFiles.ts';

interface StorageFlags extends RecordFlags {
  thinAfter?: number;
  thinOff?: boolean;
  acceptLoss?: boolean;
  operator?: string;
  note?: string;
}

const megabytes = (bytes: number | null, digits = 1): string => (bytes === null ? '-' : (bytes / 1e6).toFixed(digits));

function lasting({ measuredDays, daysLeft }: Storage): string {
  if (!measuredDays) return tr('Growth is known after a day of records.', '记录满一天后才能得出增长量。');
  if (daysLeft === null) return tr('The records have not grown lately.', '近期记录没有增长。');
  const [days, years] = [Math.round(measuredDays), Math.floor(daysLeft / 365)];
  const [en, zh] = years < 2 ? [`${daysLeft} d`, `${daysLeft} 天`] : [`${years} years`, `${years} 年`];
  return tr(
    `At the growth of the last ${days} d, with the automatic backups, that lasts about ${en}.`,
    `按最近 ${days} 天的增长量并计入自动备份，约可再用 ${zh}。`,
  );
}

function print(storage: Storage): void {
  const row = (label: string, bytes: number, perDay: number | null): string[] => [
    label,
    megabytes(bytes),
    megabytes(perDay, 2),
    megabytes(perDay && 365 * perDay),
  ];
  printTable(
    [tr('Records', '记录'), 'MB', tr('MB a day', '每天 MB'), tr('MB a year', '每年 MB')],
    [
      ...storage.kinds.map(({ label, bytes, bytesPerDay }) => row(say(label), bytes, bytesPerDay)),
      row(tr('In all', '合计'), storage.databaseBytes, storage.bytesPerDay),
    ],
  );
  const [backups, free, days] = [
    megabytes(storage.backupBytes),
    (storage.freeBytes / 1e9).toFixed(1),
    storage.thinningAfterDays,
  ];
  printLines(
    '',
    tr(
      `Backups take ${backups} MB. The disk has ${free} GB free.`,
      `备份占用 ${backups} MB，磁盘可用空间 ${free} GB。`,
    ),
    lasting(storage),
    days === null
      ? tr('Thinning is off: every measurement is kept.', '抽稀已关闭：保留全部量测。')
      : tr(
          `While the console or run is running, measurements older than ${days} days become quarter-hour values.`,
          `控制台或 run 运行期间，超过 ${days} 天的量测将变为每 15 分钟的值。`,
        ),
    ...storage.thinningWaitsFor.map(({ site, file }) =>
      tr(
        `"${site}" is not thinned until live operation has stored the rest of "${file}".`,
        `实时运行保存完“${file}”的其余部分之前，不对“${site}”抽稀。`,
      ),
    ),
  );
}

const unsigned = (): InputError =>
  new InputError({
    code: 'thinning.unsigned',
    place: literal('--operator'),
    cause: text('A change to thinning must be signed.', '更改抽稀设置须署名。'),
    cure: text('Give your name with --operator.', '请用 --operator 给出姓名。'),
  });

async function storage({ data, json, thinAfter, thinOff, acceptLoss, note, ...flags }: StorageFlags): Promise<void> {
  // Opening to read refuses a mistyped folder, which opening to write would create.
  const { keep } = readDatabase(data, (db) => backupSettingsOf({ db }));
  if (thinAfter !== undefined || thinOff) {
    const operator = flags.operator?.trim();
    if (!operator) throw unsigned();
    await withContext(data, (context) =>
      setThinning(context, { afterDays: thinAfter ?? null, acceptLoss, operator, note }),
    );
  }
  (json ? printJson : print)(storageOf({ dataDir: data, nowMs: Date.now(), keep }));
}

export function register(program: Command): void {
  program
    .command('storage')
    .description(
      tr(
        'show what the records take and how fast they grow, or set thinning',
        '显示记录占用的空间和增长量，或设置抽稀',
      ),
    )
    .addOption(dataOption())
    .option(
      '--thin-after <N>',
      tr(
        'replace measurements older than N days by quarter-hour values; this cannot be undone',
        '将超过此天数的量测替换为每 15 分钟的值；无法撤销',
      ),
      integerBetween(...THINNING_DAYS),
    )
    .addOption(new Option('--thin-off', tr('stop thinning', '关闭抽稀')).conflicts('thinAfter'))
    .option('--accept-loss', tr('confirm that the raw values will be lost', '确认原始值将会丢失'))
    .option('--operator <NAME>', tr('who changes thinning, for the audit trail', '更改抽稀设置的人，记入审计记录'))
    .option('--note <TEXT>', tr('why, for the audit trail', '更改的原因，记入审计记录'))
    .addOption(jsonOption())
    .action(storage);
}
