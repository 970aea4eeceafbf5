import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { DEVICE_LISTS, KINDS } from '../../../src/engine/devices/index.ts';
import { envelopeOf, roundSetPoints } from '../../../src/engine/dispatch/envelope.ts';
import { opfOf } from '../../../src/engine/dispatch/exact/opf.ts';
import { widestProgram } from '../../../src/engine/dispatch/exact/program/build.ts';
import { flowRanges, voltageRanges } from '../../../src/engine/dispatch/exact/proof/flowRanges.ts';
import { verify } from '../../../src/engine/dispatch/verify/verify.ts';
import { Feeder } from '../../../src/engine/network/feeder.ts';
import { fieldsOf } from '../../../src/engine/site/form.ts';
import { faultsOfSite } from '../../../src/engine/site/parse.ts';
import { siteSchema } from '../../../src/engine/site/schema.ts';
import { Dice, randomSite, withShiftableLoads } from '../../support/feeders.ts';
import { solve, syntheticDay } from '../../support/problems.ts';

function pathsIn(schema): string[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) return pathsIn(schema.unwrap());
  if (schema instanceof z.ZodPipe) return pathsIn(schema.out);
  if (schema instanceof z.ZodArray) return pathsIn(schema.element);
  if (!(schema instanceof z.ZodObject)) return [''];
  return Object.entries(schema.shape).flatMap(([key, inner]) =>
    pathsIn(inner).map((rest) => (rest ? `${key}.${rest}` : key)),
  );
}

describe.each(DEVICE_LISTS)('%s', (list) => {
  const { form } = KINDS[list];

  test('has a field in its form for each field of its schema, in both languages', () => {
    const fields = [
      ...fieldsOf(form.groups),
      ...(form.lists ?? []).flatMap(({ path, groups }) =>
        fieldsOf(groups).map((field) => ({ ...field, path: [...path, ...field.path] })),
      ),
    ];
    expect(['id', 'bus', ...fields.map(({ path }) => path.join('.'))].sort()).toEqual(
      pathsIn(siteSchema.shape[list]).sort(),
    );
    const texts = [
      form.title,
      form.add,
      ...form.groups.map(({ title }) => title),
      ...fields.flatMap(({ label, hint, whenEmpty }) => [label, hint, whenEmpty]),
    ];
    expect(texts.filter((one) => one && (!/\p{Script=Han}/u.test(one.zh) || /\p{Script=Han}/u.test(one.en)))).toEqual(
      [],
    );
  });

  test('may be missing from a site that was stored before it existed', async () => {
    const site = randomSite(3, { discrete: true, buses: 5 });
    const planned = (specs?: []) => solve(syntheticDay({ ...site, [list]: specs }));
    expect(await planned(undefined)).toEqual(await planned([]));
  });

  test('is refused on a bus that does not exist', () => {
    const sites = Array.from({ length: 20 }, (_, seed) =>
      withShiftableLoads(randomSite(seed, { discrete: true }), seed),
    );
    const site = sites.find((one) => one[list]?.length)!;
    site[list]![0].bus = 99_999;
    expect(faultsOfSite(site)).toMatchObject([{ code: 'site.unknownBus', path: [list, 0, 'bus'] }]);
  });
});

test("the bound's flow ranges hold every lawful set point, pins and all", () => {
  let checked = 0;
  for (let seed = 0; seed < 40; seed++) {
    const dice = new Dice(seed);
    const day = syntheticDay(withShiftableLoads(randomSite(seed, { discrete: true, buses: 6, dropPu: 0.01 }), seed));
    const [fromMs, toMs] = [day.horizon.timesMs[8], day.horizon.timesMs[12]];
    const ids = envelopeOf(day).devices.map(({ id }) => id);
    const problem = { ...day, pins: [{ device: dice.pick(ids), fromMs, toMs, out: true }] };
    const opf = opfOf(problem);
    const wild = () => dice.pick([-1, 1]) * 10 ** dice.whole(1, 5);
    const raw = opf.prices.map(() => ({
      tap: 0,
      devices: Object.fromEntries(ids.map((id) => [id, { kw: wild(), kvar: wild(), on: dice.chance(0.5) }])),
    }));
    const setPoints = roundSetPoints(problem, opf.envelope, raw);
    expect(verify(problem, setPoints).deviceFaults).toEqual([]);
    const [feeder, widest] = [new Feeder(problem), widestProgram(opf)];
    setPoints.forEach((period, t) => {
      feeder.run(t, period);
      const { minKw, maxKw, minKvar, maxKvar } = flowRanges(opf, t, widest, voltageRanges(opf, 1, 1));
      for (const node of feeder.limitedNodes) {
        const [kw, kvar] = [feeder.flow.receivedKw[node], feeder.flow.receivedKvar[node]];
        const excess = Math.max(minKw[node] - kw, kw - maxKw[node], minKvar[node] - kvar, kvar - maxKvar[node]);
        expect(excess, `seed ${seed}, period ${t}, node ${node}`).toBeLessThan(0.01);
        checked++;
      }
    });
  }
  expect(checked).toBe(40 * 24 * 5);
});
