import { app, Menu, shell, type MenuItemConstructorOptions as Item } from 'electron';
import { dirname, join } from 'node:path';
import { literal, text } from '../../../engine/common/text.ts';
import { productDir, version } from '../../paths.ts';
import { ask, say, type Desktop } from './desktop.ts';
import { backUpByDialog, restoreByDialog, showFailure } from './recordDialogs.ts';
import { serveStationByDialog } from './stationDialog.ts';
import { showScreen } from './window.ts';

const SEPARATOR: Item = { type: 'separator' };

const labelled = (en: string, zh: string, item: Item): Item => ({ label: say(text(en, zh)), ...item });

async function openPath(path: string): Promise<void> {
  const failure = await shell.openPath(path);
  if (failure) throw new Error(failure);
}

function showAbout({ service, window }: Desktop): Promise<unknown> {
  const detail = literal(`Electron ${process.versions.electron}\n${service.context.dataDir}`);
  return ask(window, {
    type: 'info',
    message: literal(`feederdesk ${version}`),
    detail,
    answers: [text('OK', '确定')],
  });
}

export function installMenu(desktop: Desktop): void {
  const { service, window } = desktop;
  const doing = (en: string, zh: string, work: () => Promise<unknown>): Item =>
    labelled(en, zh, { click: () => work().catch((error) => showFailure(window, error)) });
  const showing = (path: string): Item => ({ click: () => showScreen(desktop, path) });
  const manualDir = join(app.isPackaged ? process.resourcesPath : productDir, 'docs');
  const licencesDir = app.isPackaged ? dirname(process.execPath) : join(productDir, 'dist');

  const file = [
    labelled('Import time series…', '导入时间序列…', { ...showing('/series'), accelerator: 'CmdOrCtrl+O' }),
    labelled('Sites and networks…', '站点与电网…', showing('/sites')),
    labelled('Transfer a site…', '转移站点…', showing('/records')),
    doing('Serve set points over IEC 104…', '经 IEC 104 提供设定值…', () => serveStationByDialog(desktop)),
    SEPARATOR,
    doing('Back up to a file…', '备份到文件…', () => backUpByDialog(desktop)),
    doing('Restore a backup…', '从备份恢复…', () => restoreByDialog(desktop)),
    doing('Open the data folder', '打开数据目录', () => openPath(service.context.dataDir)),
    SEPARATOR,
    labelled('Print…', '打印…', { accelerator: 'CmdOrCtrl+P', click: () => window.webContents.print() }),
    labelled('Quit', '退出', { role: 'quit' }),
  ];
  const edit = [
    labelled('Undo', '撤销', { role: 'undo' }),
    labelled('Redo', '重做', { role: 'redo' }),
    SEPARATOR,
    labelled('Cut', '剪切', { role: 'cut' }),
    labelled('Copy', '复制', { role: 'copy' }),
    labelled('Paste', '粘贴', { role: 'paste' }),
    labelled('Select all', '全选', { role: 'selectAll' }),
  ];
  const view = [
    labelled('Reload', '重新加载', { role: 'reload' }),
    SEPARATOR,
    labelled('Zoom in', '放大', { role: 'zoomIn' }),
    labelled('Zoom out', '缩小', { role: 'zoomOut' }),
    labelled('Actual size', '实际大小', { role: 'resetZoom' }),
    labelled('Full screen', '全屏', { role: 'togglefullscreen' }),
  ];
  const help = [
    doing('Manual', '手册', () => openPath(manualDir)),
    labelled('Diagnostics…', '诊断信息…', showing('/records')),
    doing('Third-party licences', '第三方许可', () => openPath(join(licencesDir, 'THIRD-PARTY-LICENSES.txt'))),
    doing('About feederdesk', '关于 feederdesk', () => showAbout(desktop)),
  ];
  Menu.setApplicationMenu(
    Menu.buildFromTemplate([
      labelled('&File', '文件(&F)', { submenu: file }),
      labelled('&Edit', '编辑(&E)', { submenu: edit }),
      labelled('&View', '视图(&V)', { submenu: view }),
      labelled('&Help', '帮助(&H)', { submenu: help }),
    ]),
  );
}
