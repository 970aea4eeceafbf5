import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { productDir } from '../../paths.ts';

// Electron starts this file inside its archive. All else is loaded from real files, which worker threads can read too.
await import(pathToFileURL(join(productDir, 'dist', 'node', 'desktop.js')).href);
