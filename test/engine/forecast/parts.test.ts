import { describe, expect, it } from 'vitest';
import { OnlineRegression } from '../../../src/engine/forecast/regression.ts';
import { accuracyOf } from '../../../src/engine/forecast/score.ts';
import { Segment, SegmentationPredictor } from '../../../src/engine/forecast/segmentation.ts';
import { Stream } from '../../../src/engine/forecast/stream.ts';
import { Dice } from '../../support/feeders.ts';

describe('OnlineRegression', () => {
  it('finds the coefficients of a linear law, and follows it when it changes', () => {
    const dice = new Dice(1);
    const model = new OnlineRegression(3, 1e-6, 50);
    const teach = (law: number[]) => {
      for (let i = 0; i < 800; i++) {
        const x = law.map(() => dice.between(-1, 1));
        model.learn(x, law[0] * x[0] + law[1] * x[1] + law[2] * x[2], 1);
      }
      return [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
      ].map((unit) => model.predict(unit));
    };
    for (const law of [
      [2, -1, 0.5],
      [-3, 0, 1],
    ])
      expect(teach(law)).toEqual(law.map((value) => expect.closeTo(value, 4)));
  });

  it('stays finite when two features are the same', () => {
    const model = new OnlineRegression(2, 1e-12, 1000);
    for (let i = 1; i < 500; i++) model.learn([i, i], 4 * i, 1e12);
    expect(model.predict([1, 1])).toBeCloseTo(4, 5);
  });
});

describe('segmentation', () => {
  it('fits the least-squares line', () => {
    const segment = new Segment();
    for (const value of [1, 3, 2, 5]) segment.add(value);
    expect([segment.slope, segment.next]).toEqual([expect.closeTo(1.1), expect.closeTo(5.5)]);
  });

  it('cuts at the corners of a zigzag, and learns to extend its sides', () => {
    const zigzag = (t: number) => 0.005 * Math.abs((t % 24) - 12);
    const stream = new Stream('load', new Float64Array(1000).fill(0.5));
    const predictor = new SegmentationPredictor(stream);
    const starts = [];
    for (let t = 0; t <= 963; t++) {
      stream.take(0.5 + zigzag(t));
      predictor.observe();
      if (t > 900 && predictor.segment.length === 2) starts.push(t - 1);
    }
    expect(starts).toEqual([900, 912, 924, 936, 948, 960]);
    const rises = predictor.predict([1, 1, 1, 1]).map((value) => value - 0.5 - zigzag(963));
    rises.forEach((rise, lead) => expect(rise / (-0.005 * (lead + 1))).toBeCloseTo(0.95, 1));
  });
});

describe('accuracyOf', () => {
  const sample = { value: 0.5, low: 0.4, high: 0.6, dayAhead: 0.9, lastActual: 0.2, lastError: 0.3 };

  it('scores only what has an actual, and covers PV only in daylight', () => {
    const forecasts = [0.55, 0.7, 0, NaN].map((actual) => ({ ...sample, actual }));
    expect(accuracyOf('pv', forecasts)).toEqual({
      samples: 3,
      mae: expect.closeTo(0.75 / 3),
      dayAheadMae: expect.closeTo(1.45 / 3),
      persistenceMae: expect.closeTo(1.05 / 3),
      lastErrorMae: expect.closeTo(1.75 / 3),
      coverage: 0.5,
    });
    expect(accuracyOf('load', [{ ...sample, actual: NaN }])).toBeNull();
  });
});
