import { Option, type Command } from 'commander';
import { addressOf } from '../../../../engine/common/address.ts';
import { integerBetween } from '../flags.ts';
import { tr } from '../language.ts';
import { printJson, printTable } from '../output.ts';
import { dataOption } from '../recordFiles.ts';

interface StationFlags {
  data: string;
  site?: number;
  serve104?: string;
  off?: boolean;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command('station')
    .description(
      tr(
        "show or set each site's read-only IEC 104 station for set points; a running console follows at once",
        '显示或设置各站点只读的 IEC 104 设定值子站；正在运行的控制台立即采用',
      ),
    )
    .addOption(dataOption())
    .option(
      '--site <ID>',
      tr('the site whose station to set, if there are several', '有多个站点时，要设置的站点'),
      integerBetween(1, 2 ** 31),
    )
    .option(
      '--serve-104 <FILE>',
      tr('switch it on, with this address, these allowed peers and points', '按该文件中的地址、允许的对端和点表启用'),
    )
    .addOption(new Option('--off', tr('switch it off', '停用')).conflicts('serve104'))
    .option(
      '--json',
      tr('print {sites: [{id, name, isOn, host, port, …}]}', '输出 {sites: [{id, name, isOn, host, port, …}]}'),
    )
    .action(station);
}

async function station(flags: StationFlags): Promise<void> {
  const [{ chosenSiteId, inDataFolder }, settings, { currentSite, listSites }, { readStationFile }] = await Promise.all(
    [
      import('../storedSite.ts'),
      import('../../../service/station/settings.ts'),
      import('../../../store/sites.ts'),
      import('../../../telemetry/iec104/stationFile.ts'),
    ],
  );
  await inDataFolder(flags.data, (context) => {
    if (flags.off) settings.switchStation(context, chosenSiteId(context, flags.site, 'station'), false);
    if (flags.serve104 !== undefined) {
      const siteId = chosenSiteId(context, flags.site, 'station');
      settings.saveStationFile(context, siteId, readStationFile(flags.serve104, currentSite(context.db, siteId)));
    }
    const sites = listSites(context.db).map(({ id, name }) => {
      const { isOn, host, port, allowedPeers, points } = settings.stationSettingsOf(context, id);
      return { id, name, isOn, host, port, allowedPeers, pointCount: points.length };
    });
    if (flags.json) return printJson({ sites });
    printTable(
      [
        tr('id', '编号'),
        tr('site', '站点'),
        tr('station', '子站'),
        tr('allowed peers', '允许的对端'),
        tr('points', '点数'),
      ],
      sites.map((one) => [
        one.id,
        one.name,
        one.isOn ? addressOf(one) : tr('off', '停用'),
        one.allowedPeers.join(' ') || tr('this computer', '本机'),
        one.pointCount,
      ]),
    );
  });
}
