import { z } from 'zod';
import { currentSite } from '../../store/sites.ts';
import { MAX_POINTS } from '../../telemetry/iec104/address.ts';
import { pointSchema } from '../../telemetry/iec104/pointList.ts';
import { bytesOf, downloadOf, fileInput, XLSX_TYPE } from '../core/files.ts';
import { idInput, languageInput, operation } from '../core/operation.ts';

const MEDIA_TYPES = { csv: 'text/csv', xlsx: XLSX_TYPE };

/** `link`: the list of a station that we read. `station`: that of our own. */
const listFields = { siteId: idInput, role: z.enum(['link', 'station']).default('link') };

/** IEC 104 point lists as spreadsheets. Nothing is stored. */
export const pointFileOperations = {
  /** `radix` is that of addresses such as 4001, where the file does not settle it. */
  'points.read': operation(
    { ...listFields, file: fileInput, radix: z.enum(['decimal', 'hex']).optional() },
    ({ db, pool }, { siteId, file, ...rest }, job) =>
      pool.run('readPoints', { site: currentSite(db, siteId), name: file.name, bytes: bytesOf(file), ...rest }, job),
  ),
  /** With no `points`, a template of the site's usual channels. */
  'points.export': operation(
    {
      ...listFields,
      points: z.array(pointSchema).max(MAX_POINTS).optional(),
      format: z.enum(['xlsx', 'csv']),
      language: languageInput,
    },
    async ({ db, pool }, { siteId, ...input }, job) => {
      const site = currentSite(db, siteId);
      const name = `${site.name} ${input.role}-${input.points ? 'points' : 'template'}.${input.format}`;
      return downloadOf(name, MEDIA_TYPES[input.format], await pool.run('writePoints', { site, ...input }, job));
    },
  ),
};
