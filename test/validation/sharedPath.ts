import { fileURLToPath } from 'node:url';

/** The reference material, which lies beside the repository. */
export const sharedPath = (path: string) => fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));
