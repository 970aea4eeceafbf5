import type { Command } from 'commander';
import { parse } from 'node:path';
import { describeFault } from '../../../../engine/common/inputError.ts';
import { siteAround } from '../../../../engine/formats/site/siteAround.ts';
import { writeSite } from '../../../../engine/formats/site/writeSite.ts';
import { faultsOfSite } from '../../../../engine/site/parse.ts';
import { openPath, readNetworkFiles } from '../../../files/networkFile.ts';
import { writeUserFile } from '../../../files/userFile.ts';
import { printable, printJson, printLines } from '../output.ts';
import { printNotes } from '../siteArgument.ts';

interface Flags {
  out: string;
  name?: string;
  timeZone: string;
  currency: string;
  renewables?: boolean;
  force?: boolean;
  json?: boolean;
}

async function importNetwork(paths: string[], flags: Flags): Promise<void> {
  const { out, name = parse(paths[0]).name, timeZone, currency, renewables, force, json } = flags;
  const imported = await readNetworkFiles(paths.map(openPath), 'powerFlow');
  const { site, notes } = siteAround(imported, { name, timeZone, currency, withRenewables: renewables });
  const planningFaults = faultsOfSite(site);
  writeUserFile(out, writeSite(site), force);
  printNotes(notes);
  if (imported.renewables.length && !renewables)
    console.error(`Add --renewables to make devices of the file's ${imported.renewables.length} PV and wind plants.`);
  for (const fault of planningFaults) console.error(printable(`Before planning: ${describeFault(fault, 'en')}`));
  const [buses, branches] = [site.network.buses.length, site.network.branches.length];
  if (json) printJson({ file: out, buses, branches, notes, planningFaults });
  else printLines(`Wrote ${out}, with ${buses} buses and ${branches} branches. Set its tariff, limits and devices.`);
}

export function register(program: Command): void {
  program
    .command('import-network')
    .description('make a site file from a network file')
    .argument('<FILE...>', 'a MATPOWER case, pandapower JSON, or bus and branch tables')
    .requiredOption('--out <SITE>', 'the site file to write')
    .option('--name <NAME>', "the site's name (default: the file's)")
    .option('--time-zone <ZONE>', "the site's time zone", new Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC')
    .option('--currency <CODE>', "the site's currency", 'CNY')
    .option('--renewables', 'make devices of the PV and wind plants in a pandapower file')
    .option('--force', 'replace the site file if it exists')
    .option('--json', 'print one JSON value')
    .action(importNetwork);
}
