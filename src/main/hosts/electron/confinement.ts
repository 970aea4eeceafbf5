import { app, protocol, session } from 'electron';
import { rendererDir } from '../../paths.ts';
import { isOurs, SCHEME, servePage } from './page.ts';

/** Electron takes these only before it is ready. */
export function confineWindows(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, codeCache: true } },
  ]);
  app.on('web-contents-created', (_, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
    contents.on('will-attach-webview', (event) => event.preventDefault());
    contents.on('will-navigate', (event) => isOurs(event.url) || event.preventDefault());
  });
}

export function confineSession(): void {
  const { defaultSession } = session;
  protocol.handle(SCHEME, (request) => servePage(request.url, rendererDir));
  defaultSession.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  defaultSession.setPermissionCheckHandler(() => false);
  const network = ['http', 'https', 'ws', 'wss'].map((scheme) => `${scheme}://*/*`);
  defaultSession.webRequest.onBeforeRequest({ urls: network }, (_, answer) => answer({ cancel: true }));
  // Chromium would download a dictionary for each language.
  defaultSession.setSpellCheckerEnabled(false);
  defaultSession.setSpellCheckerLanguages([]);
}
