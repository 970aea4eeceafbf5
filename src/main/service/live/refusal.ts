import { InputError } from '../../../engine/common/inputError.ts';
import { literal, text, type Text } from '../../../engine/common/text.ts';
import type { FolderRole } from '../../store/siteFolders.ts';

/** Why a site may not use a folder. */
export interface Refusal {
  /** All but the first are the same site. `realOwner` refuses a trial, and `otherDataFolder` a copy of the records. */
  kind: 'otherSite' | 'otherProcess' | 'otherComputer' | 'otherDataFolder' | 'realOwner';
  role: FolderRole;
  /** What the folder is to its owner, where that is not `role`. */
  ownedAs?: FolderRole;
  folder: string;
  site: string;
  siteUid?: string;
  /** Only where they are not this process's own. */
  dataDir?: string;
  host?: string;
}

export const FOLDER_NAMES: Record<FolderRole, Text> = {
  watch: text('watched folder', '监视目录'),
  outbox: text('outbox', '输出目录'),
};

function whereOf({ dataDir, host }: Refusal): Text {
  if (dataDir === undefined) return literal('');
  return host === undefined
    ? text(` (data folder ${dataDir})`, `（数据目录 ${dataDir}）`)
    : text(` (data folder ${dataDir} on ${host})`, `（计算机 ${host} 上的数据目录 ${dataDir}）`);
}

export function causeOf(refusal: Refusal): Text {
  const { kind, role, site, ownedAs = role } = refusal;
  const [name, where] = [FOLDER_NAMES[ownedAs], whereOf(refusal)];
  if (ownedAs !== role)
    return text(
      `This is the ${name.en} of another site, "${site}"${where.en}.`,
      `该目录是另一个站点“${site}”${where.zh}的${name.zh}。`,
    );
  if (kind === 'realOwner')
    return text(
      `This outbox is for the real set points of "${site}"${where.en}, and these are simulated.`,
      `该输出目录用于“${site}”${where.zh}的真实设定值，而本次运行的设定值来自仿真。`,
    );
  if (kind === 'otherDataFolder')
    return text(
      `This outbox is written for "${site}" from other records${where.en}, and live operation has not been started here.`,
      `该输出目录由另一份记录${where.zh}为“${site}”写入，而此处尚未启动过实时运行。`,
    );
  return kind === 'otherSite'
    ? text(
        `This ${name.en} belongs to another site, "${site}"${where.en}.`,
        `该${name.zh}属于另一个站点“${site}”${where.zh}。`,
      )
    : text(
        `Another feederdesk process${where.en} is writing this ${name.en} for "${site}".`,
        `另一个 feederdesk 进程${where.zh}正在为“${site}”写入该${name.zh}。`,
      );
}

const STOP_IT = text('Stop that process, or give', '请停止该进程，或');

const FIRST_CURES: Record<Refusal['kind'], Text> = {
  otherSite: text('Give', '请'),
  realOwner: text('Give', '请'),
  otherProcess: STOP_IT,
  otherComputer: STOP_IT,
  otherDataFolder: text(
    'If you are only looking at a copy, do nothing. To operate from here, start live operation on the Live screen (stop it first if it is on), or give',
    '如只是查看副本，无需处理。如需在此运行，请在“实时运行”页面启动实时运行（若已启动，请先停止），或',
  ),
};

/** For an alarm, which is read far from the command line. */
export function cureOf(refusal: Refusal, siteId: number, dataDir: string): Text {
  const command = `feederdesk folders --data "${dataDir}" --site ${siteId} --${refusal.role}`;
  const { en, zh } = FIRST_CURES[refusal.kind];
  return text(
    `${en} this site a folder of its own: ${command} FOLDER. To hand this folder over to it instead, name this one and add --take-over.`,
    `${zh}为本站点另设目录：${command} 目录。如需将该目录移交给本站点，请指定该目录并加上 --take-over。`,
  );
}

export function refusalError(refusal: Refusal): InputError {
  const { en, zh } = FIRST_CURES[refusal.kind];
  return new InputError({
    code: ['otherProcess', 'otherComputer'].includes(refusal.kind) ? 'folders.inUse' : 'folders.owned',
    place: literal(refusal.folder),
    cause: causeOf(refusal),
    cure: text(
      `${en} this site another folder with --${refusal.role}. To hand this one over, add --take-over: the files in it are then set aside.`,
      `${zh}用 --${refusal.role} 为本站点另设目录。如需移交该目录，请加上 --take-over，其中的文件将另行存放。`,
    ),
  });
}
