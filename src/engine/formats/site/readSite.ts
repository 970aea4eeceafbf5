import { InputError } from '../../common/inputError.ts';
import { text } from '../../common/text.ts';
import { isRecord } from '../../site/fault.ts';
import { parseSite, refuseNewerFormat, type Purpose } from '../../site/parse.ts';
import type { Site } from '../../site/schema.ts';
import type { ImportedNetwork } from '../network/draft.ts';
import type { ImportNote } from '../network/notes.ts';
import { isNetworkValue, withinFile, type JsonFile, type OpenFile } from '../network/readNetwork.ts';
import { WHOLE_FILE } from '../table/table.ts';

export interface ReadSite {
  site: Site;
  notes: ImportNote[];
}

/** Finds and reads the network file, or table files, that a site names. */
type NetworkFinder = (paths: string[]) => Promise<ImportedNetwork>;

export const isSiteFile = (file: OpenFile): file is JsonFile => file.kind === 'json' && !isNetworkValue(file.value);

function networkPathsOf(network: unknown): string[] | undefined {
  const paths = [network].flat();
  return paths.length && paths.every((path) => typeof path === 'string' && path) ? (paths as string[]) : undefined;
}

function sourceVoltageNotes({ grid: { voltagePu } }: Site, { sourcePu = voltagePu }: ImportedNetwork): ImportNote[] {
  const note = text(
    `The network file's source voltage, ${sourcePu} pu: the site's grid.voltagePu, ${voltagePu}, applies.`,
    `网络文件中的电源电压 ${sourcePu} pu：以站点的电源电压（${voltagePu}）为准。`,
  );
  return sourcePu === voltagePu ? [] : [{ kind: 'leftOut', text: note }];
}

/** A site file, with the network that it names brought inline. */
export async function readSite(file: OpenFile, findNetwork: NetworkFinder, purpose: Purpose): Promise<ReadSite> {
  const { name } = file;
  if (!isSiteFile(file))
    throw new InputError({
      code: 'site.notASite',
      file: name,
      place: WHOLE_FILE,
      cause: text(
        'It is not a site: a JSON file with a network, a tariff and limits.',
        '该文件不是站点文件，即包含网络、电价和限值的 JSON 文件。',
      ),
      cure: text(
        'If it is a network, make a site of it with "feederdesk import-network".',
        '若为网络文件，请用“feederdesk import-network”将其转为站点。',
      ),
    });
  const { value } = file;
  withinFile(file, () => refuseNewerFormat(value));
  const paths = isRecord(value) && networkPathsOf(value.network);
  if (!paths) return { site: withinFile(file, () => parseSite(value, purpose)), notes: [] };
  const imported = await findNetwork(paths);
  const site = withinFile(file, () => parseSite({ ...value, network: imported.network }, purpose));
  return { site, notes: [...imported.notes, ...sourceVoltageNotes(site, imported)] };
}
