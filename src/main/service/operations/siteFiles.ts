import { parse } from 'node:path';
import { z } from 'zod';
import { writeSite } from '../../../engine/formats/site/writeSite.ts';
import { currentSiteVersion } from '../../store/sites.ts';
import { bytesOf, downloadOf, fileInput } from '../files.ts';
import { idInput, languageInput } from '../inputs.ts';
import { operation } from '../operation.ts';

const MAX_FILES = 8;
const MEDIA_TYPES = { csv: 'text/csv', xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet' };

export const siteFileOperations = {
  /** A site file, or a network file with a site made around it. Nothing is stored. */
  'sites.read': operation(
    z.strictObject({
      files: z.array(fileInput).min(1).max(MAX_FILES),
      timeZone: z.string().max(100),
      currency: z.string().max(3),
      withRenewables: z.boolean().optional(),
    }),
    ({ pool }, { files, ...basics }, job) => {
      const name = parse(files[0].name).name.slice(0, 200) || files[0].name;
      const uploads = files.map((file) => ({ name: file.name, bytes: bytesOf(file) }));
      return pool.run('readSite', { files: uploads, basics: { name, ...basics } }, job);
    },
  ),
  /** A site being edited: its faults, each with the path of its field, and its power flow. */
  'sites.check': operation(z.strictObject({ site: z.unknown() }), ({ pool }, { site }, job) =>
    pool.run('checkSite', { site }, job),
  ),
  'sites.export': operation(z.strictObject({ siteId: idInput }), ({ db }, { siteId }) => {
    const { site } = currentSiteVersion(db, siteId);
    return downloadOf(`${site.name}.json`, 'application/json', writeSite(site));
  }),
  'sites.networkTemplate': operation(
    z.strictObject({ format: z.enum(['xlsx', 'csv']), language: languageInput }),
    async ({ pool }, input, job) =>
      downloadOf(`network.${input.format}`, MEDIA_TYPES[input.format], await pool.run('networkTemplate', input, job)),
  ),
};
