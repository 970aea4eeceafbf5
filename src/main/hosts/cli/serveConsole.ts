import { resolve } from 'node:path';
import type { Command } from 'commander';
import { defaultDataDir } from '../../paths.ts';
import { integerBetween, parseFolder } from './flags.ts';
import { tr } from './language.ts';
import { printJson, printLines, printNote, untilStopped } from './output.ts';

export interface ServeFlags {
  port?: number;
  data?: string;
  json?: boolean;
}

export const addServeFlags = (command: Command): Command =>
  command
    .option(
      '--port <N>',
      tr('the loopback port; 0, the default, picks a free one', '本机回环端口；默认的 0 表示自动选择'),
      integerBetween(0, 65_535),
    )
    .option(
      '--data <DIR>',
      tr(`the data folder (default: ${defaultDataDir()})`, `数据目录（默认：${defaultDataDir()}）`),
      parseFolder,
    );

/** Runs the service and the browser host until the process is asked to stop. */
export async function serveConsole({ port, data, json }: ServeFlags, onReady?: (url: string) => void): Promise<void> {
  const stopped = untilStopped();
  const [{ openService }, { serveInBrowser }] = await Promise.all([
    import('../../service/service.ts'),
    import('../browser/server.ts'),
  ]);
  const dataDir = resolve(data ?? defaultDataDir());
  const service = await openService({ dataDir, isResident: true });
  try {
    const host = await serveInBrowser(service, { port });
    if (json) printJson({ url: host.url, dataDir });
    else printLines(host.url);
    printNote(
      tr(
        `Open that address in a browser on this computer. Records are kept in ${dataDir}. Ctrl+C stops.`,
        `请在本机浏览器中打开该地址。记录保存在 ${dataDir}。按 Ctrl+C 停止。`,
      ),
    );
    onReady?.(host.url);
    await stopped;
    await host.close();
  } finally {
    await service.close();
  }
}
