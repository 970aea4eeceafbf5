import { z } from 'zod';
import { parseSite } from '../../../engine/site/parse.ts';
import { found } from '../../store/notFound.ts';
import { listSites, listSiteVersions, readSiteSummary, readSiteVersion } from '../../store/sites.ts';
import { idInput, noInput, signatureFields } from '../inputs.ts';
import { operation } from '../operation.ts';
import { saveSite, switchSite } from '../sites.ts';

const switchInput = z.strictObject({ siteId: idInput, isOn: z.boolean(), ...signatureFields });

export const siteOperations = {
  'sites.list': operation(noInput, ({ db }) => listSites(db).filter(({ isArchived }) => !isArchived)),
  'sites.archived': operation(noInput, ({ db }) => listSites(db).filter(({ isArchived }) => isArchived)),
  /** The current version, unless another is named. */
  'sites.get': operation(z.strictObject({ siteId: idInput, version: idInput.optional() }), ({ db }, input) => {
    const summary = readSiteSummary(db, input.siteId);
    const { version = summary.version } = input;
    const versions = listSiteVersions(db, input.siteId);
    const { id } = found(
      versions.find((one) => one.version === version),
      'siteVersion',
      version,
    );
    return { summary, versions, version, site: readSiteVersion(db, id).site };
  }),
  /** Without `siteId` it adds a site. */
  'sites.save': operation(
    z.strictObject({
      site: z.unknown(),
      siteId: idInput.optional(),
      baseVersion: idInput.optional(),
      ...signatureFields,
    }),
    (context, { site, ...edit }) => saveSite(context, parseSite(site), edit),
  ),
  'sites.setAutoApply': operation(switchInput, (context, { siteId, isOn, ...by }) =>
    switchSite(context, siteId, 'autoApply', isOn, by),
  ),
  'sites.setArchived': operation(switchInput, (context, { siteId, isOn, ...by }) =>
    switchSite(context, siteId, 'isArchived', isOn, by),
  ),
};
