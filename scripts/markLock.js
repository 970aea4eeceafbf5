// better-sqlite3 ships its binaries and says `"gypfile": false`, but npm leaves that out whenever it writes the lock
// file. Installing from such a lock, npm 10 starts node-gyp, which fails without Python. This puts the line back.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const UNMARKED = /("node_modules\/better-sqlite3": \{(\s+))(?=")(?![^{}]*"gypfile")/;

if (existsSync('package-lock.json')) {
  const lock = readFileSync('package-lock.json', 'utf8');
  if (UNMARKED.test(lock)) writeFileSync('package-lock.json', lock.replace(UNMARKED, '$1"gypfile": false,$2'));
}
