// Fetches Electron's binary for `npm start`, and gives up within seconds where it cannot be had.
import { downloadArtifact } from '@electron/get';
import { createRequire } from 'node:module';
import { electronBinary, hasDisplay } from '../src/main/hosts/electron/launch.ts';

const SILENCE_MS = 4000;
const require = createRequire(import.meta.url);

/** Fills Electron's download cache. Its own installer would wait for minutes on a network that drops packets. */
async function download() {
  const abort = new AbortController();
  let timer = setTimeout(() => abort.abort(new Error('no answer')), SILENCE_MS);
  const getProgressCallback = () => {
    clearTimeout(timer);
    timer = setTimeout(() => abort.abort(new Error('the download stalled')), 5 * SILENCE_MS);
  };
  await downloadArtifact({
    artifactName: 'electron',
    version: require('electron/package.json').version,
    checksums: require('electron/checksums.json'),
    downloadOptions: { signal: abort.signal, getProgressCallback },
  }).finally(() => clearTimeout(timer));
}

if (hasDisplay() && !electronBinary()) {
  console.error('Fetching Electron…');
  try {
    await download();
    require('electron/install.js');
  } catch (error) {
    console.error(`Electron could not be fetched (${error.message}), so the console opens in the browser.`);
    process.exit(0);
  }
}
