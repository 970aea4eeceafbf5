import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { Context, MiddlewareHandler } from 'hono';
import { getCookie, setCookie } from 'hono/cookie';
import { CONTENT_SECURITY_POLICY } from '../contentSecurityPolicy.ts';

export const newSecret = (): string => randomBytes(32).toString('base64url');

const SECURITY_HEADERS = {
  'Content-Security-Policy': CONTENT_SECURITY_POLICY,
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
};

const NO_TOKEN = `Open the address that feederdesk printed when it started. It is new at each start.
请打开 feederdesk 启动时显示的地址。每次启动，该地址都会改变。
`;
const FOREIGN = `The console answers only its own pages on this computer.
控制台只响应本机上自身页面的请求。
`;

function matches(given: string | undefined, secret: string): boolean {
  const [a, b] = [Buffer.from(given ?? ''), Buffer.from(secret)];
  return a.length === b.length && timingSafeEqual(a, b);
}

export const securityHeaders: MiddlewareHandler = async (c, next) => {
  await next();
  for (const [name, value] of Object.entries(SECURITY_HEADERS)) c.header(name, value);
};

/** Checking Host defeats DNS rebinding. Another port of this computer is another origin. */
export const ownOriginOnly =
  (port: number): MiddlewareHandler =>
  async (c, next) => {
    const host = c.req.header('host')?.toLowerCase();
    const origin = c.req.header('origin');
    const isOwnHost = ['127.0.0.1', 'localhost'].some((name) => host === new URL(`http://${name}:${port}`).host);
    if (!isOwnHost || (origin !== undefined && origin !== `http://${host}`)) return c.text(FOREIGN, 403);
    return next();
  };

const tokenOf = (c: Context): string | undefined =>
  /^Bearer (.+)$/i.exec(c.req.header('authorization') ?? '')?.[1] ?? c.req.query('token');

/**
 * Every request needs the token, except that a page opened with it gets a cookie to load its scripts by. Browsers send
 * a cookie to every port of a host, so the cookie is a secret of its own and opens no operation.
 */
export function tokenHoldersOnly(token: string, port: number): MiddlewareHandler {
  const cookieName = `feederdesk-${port}`;
  const pagePass = newSecret();
  return async (c, next) => {
    const isPage = !c.req.path.startsWith('/api/');
    if (matches(tokenOf(c), token)) {
      if (isPage) setCookie(c, cookieName, pagePass, { httpOnly: true, sameSite: 'Strict', path: '/' });
      return next();
    }
    return isPage && matches(getCookie(c, cookieName), pagePass) ? next() : c.text(NO_TOKEN, 401);
  };
}
