import { InputError } from '../../../engine/common/inputError.ts';
import { literal, text, type Text } from '../../../engine/common/text.ts';
import type { FolderRole } from '../../store/siteFolders.ts';

/** Why a site may not use a folder. */
export interface Refusal {
  /** The last two are the same site, operated twice. */
  kind: 'otherSite' | 'otherProcess' | 'otherComputer';
  role: FolderRole;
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
  const { kind, role, site } = refusal;
  const [name, where] = [FOLDER_NAMES[role], whereOf(refusal)];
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

const firstCure = ({ kind }: Refusal): Text =>
  kind === 'otherSite' ? text('Give', '请') : text('Stop that process, or give', '请停止该进程，或');

/** For an alarm, which is read far from the command line. */
export function cureOf(refusal: Refusal, siteId: number, dataDir: string): Text {
  const command = `feederdesk folders --data "${dataDir}" --site ${siteId} --${refusal.role}`;
  const { en, zh } = firstCure(refusal);
  return text(
    `${en} this site a folder of its own: ${command} FOLDER. To hand this folder over to it instead, name this one and add --take-over.`,
    `${zh}为本站点另设目录：${command} 目录。如需将该目录移交给本站点，请指定该目录并加上 --take-over。`,
  );
}

export function refusalError(refusal: Refusal): InputError {
  const { en, zh } = firstCure(refusal);
  return new InputError({
    code: refusal.kind === 'otherSite' ? 'folders.owned' : 'folders.inUse',
    place: literal(refusal.folder),
    cause: causeOf(refusal),
    cure: text(
      `${en} this site another folder with --${refusal.role}. To hand this one over, add --take-over: the files in it are then set aside.`,
      `${zh}用 --${refusal.role} 为本站点另设目录。如需移交该目录，请加上 --take-over，其中的文件将另行存放。`,
    ),
  });
}
