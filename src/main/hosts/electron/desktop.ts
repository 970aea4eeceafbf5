import { app, dialog, type BrowserWindow } from 'electron';
import { text, type Language, type Text } from '../../../engine/common/text.ts';
import type { Service } from '../../service/service.ts';

/** What the parts of the desktop host share. */
export interface Desktop {
  service: Service;
  window: BrowserWindow;
}

export const CANCEL = text('Cancel', '取消');

let chosenLanguage: Language | undefined;

/** In the console's language, or the system's until one is chosen. */
export const say = (sentence: Text): string =>
  sentence[chosenLanguage ?? (app.getLocale().startsWith('zh') ? 'zh' : 'en')];

export async function followLanguage(service: Service): Promise<void> {
  chosenLanguage = (await service.call('app.info', {})).preferences.language;
}

interface Question {
  message: Text;
  detail: Text;
  /** The first is harmless: Enter and Escape both choose it. */
  answers: Text[];
  type?: 'info' | 'warning' | 'error';
}

/** Gives the index of the answer. Never a blocking dialog, because the live cycle runs on this thread. */
export async function ask(window: BrowserWindow | undefined, question: Question): Promise<number> {
  const { message, detail, answers, type = 'warning' } = question;
  const options = {
    type,
    title: 'feederdesk',
    message: say(message),
    detail: say(detail),
    buttons: answers.map(say),
    defaultId: 0,
    cancelId: 0,
    noLink: true,
  };
  return (await (window ? dialog.showMessageBox(window, options) : dialog.showMessageBox(options))).response;
}
