import type { FileUnderWay } from '../../telemetry/folder/backlog.ts';
import { FolderSource } from '../../telemetry/folder/folderSource.ts';
import { idInput, operation } from '../core/operation.ts';
import { operatorOf } from './operator.ts';

export const filesUnderWayOperations = {
  /** The watched files that are being taken in the background, or wait for that. */
  'live.filesUnderWay': operation({ siteId: idInput }, (context, { siteId }): FileUnderWay[] =>
    (operatorOf(context).cycleOf(siteId)?.sources ?? []).flatMap((source) =>
      source instanceof FolderSource ? source.backlog.files : [],
    ),
  ),
};
