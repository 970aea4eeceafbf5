import { getMimeType } from 'hono/utils/mime';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { CONTENT_SECURITY_POLICY } from '../contentSecurityPolicy.ts';

export const SCHEME = 'app';
export const PAGE_URL = `${SCHEME}://feederdesk/`;

/** Node gives every address of a custom scheme the origin "null", so the parts are compared. */
export function isOurs(address: string | undefined): boolean {
  const url = URL.parse(address ?? '');
  return url?.protocol === `${SCHEME}:` && url.host === new URL(PAGE_URL).host;
}

/** Names as the build makes them: no dot at the start of a part, no backslash, drive or escape. */
const BUILT_FILE = /^(\/[\w-][\w.-]*)+$/;

/** Answers the window with the console's own files, and with nothing else on the disk. */
export async function servePage(address: string, rendererDir: string): Promise<Response> {
  const path = isOurs(address) ? new URL(address).pathname.replace(/^\/$/, '/index.html') : '';
  const body = BUILT_FILE.test(path) && (await readFile(join(rendererDir, path)).catch(() => undefined));
  if (!body) return new Response(null, { status: 404 });
  const headers = {
    'Content-Type': getMimeType(path) ?? 'application/octet-stream',
    'Content-Security-Policy': CONTENT_SECURITY_POLICY,
    'X-Content-Type-Options': 'nosniff',
  };
  return new Response(body, { headers });
}
