// Usage: timeApart.ts RUNS [ROOT], with the problem on standard input.
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import type { Problem } from '../src/engine/dispatch/problem.ts';
import { timePlans } from './plans.ts';

const [runs, root] = process.argv.slice(2);
const other = root ? await import(pathToFileURL(join(root, 'src/engine/dispatch/plan.ts')).href) : undefined;
console.log(JSON.stringify(await timePlans((await json(process.stdin)) as Problem, Number(runs), other?.plan)));
