import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { serveStatic } from '@hono/node-server/serve-static';
import { Hono } from 'hono';
import { InputError } from '../../../engine/common/inputError.ts';
import { text } from '../../../engine/common/text.ts';
import { rendererDir as builtRendererDir } from '../../paths.ts';
import type { Service } from '../../service/service.ts';
import { apiOf } from './api.ts';
import { newSecret, ownOriginOnly, securityHeaders, tokenHoldersOnly } from './guard.ts';

const LOOPBACK = '127.0.0.1';
const MAX_CONNECTIONS = 256;

interface BrowserHost {
  /** Opens the console. It holds the token. */
  url: string;
  /** Leaves the service open. */
  close: () => Promise<void>;
}

async function listen(server: Server, port: number): Promise<number> {
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
    return (server.address() as AddressInfo).port;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'EADDRINUSE' && code !== 'EACCES') throw error;
    throw new InputError({
      code: 'serve.portUnavailable',
      place: text(`port ${port}`, `端口 ${port}`),
      cause: text('It is in use, or reserved.', '该端口已被占用或保留。'),
      cure: text('Choose another, or --port 0 for any free one.', '请另选端口，或用 --port 0 自动选择。'),
    });
  }
}

/** Serves the console to browsers on this computer. Port 0 picks a free one. */
export async function serveInBrowser(
  service: Service,
  { port: wantedPort = 0, rendererDir = builtRendererDir }: { port?: number; rendererDir?: string } = {},
): Promise<BrowserHost> {
  const server = createServer();
  server.maxConnections = MAX_CONNECTIONS;
  const port = await listen(server, wantedPort);
  const token = newSecret();
  const app = new Hono()
    .use(securityHeaders, ownOriginOnly(port), tokenHoldersOnly(token, port))
    .route('/api', apiOf(service));
  if (existsSync(rendererDir)) app.get('*', serveStatic({ root: rendererDir }));
  else
    app.get('/', (c) =>
      c.text(
        'The console has not been built. Run "npm run build", then start again.\n控制台尚未构建。请运行“npm run build”后重新启动。\n',
        503,
      ),
    );
  server.on('request', getRequestListener(app.fetch, { overrideGlobalObjects: false }));
  return {
    url: `http://${LOOPBACK}:${port}/?token=${token}`,
    async close() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}
