import { json } from 'node:stream/consumers';
import type { Problem } from '../src/engine/dispatch/problem.ts';
import { timePlans } from './plans.ts';

console.log(JSON.stringify(await timePlans((await json(process.stdin)) as Problem, Number(process.argv[2]))));
