import type { Text } from '../common/text.ts';
import { MINUTE_MS, type Span } from '../common/time.ts';
import type { Profiles } from '../series/profiles.ts';
import { faultNotes } from './dayAhead/notes.ts';
import type { ForecastSetup } from './forecaster.ts';
import { dropMeterFaults } from './meterFaults.ts';

/** The actuals to score against. Hindsight may judge these, as no forecast reads them. */
export function withoutFrozen(
  { actuals, columns, offsetAt }: Pick<ForecastSetup, 'actuals' | 'columns' | 'offsetAt'>,
  span: Span,
): { truth: Profiles; notes: Text[] } {
  const truth = { ...actuals, columns: { ...actuals.columns } };
  const timeOf = (sample: number): number => actuals.startMs + sample * actuals.stepMinutes * MINUTE_MS;
  const notes = columns.flatMap(({ name, kind }) => {
    if (!(name in actuals.columns)) return [];
    const values = (truth.columns[name] = actuals.columns[name].slice());
    const frozen = dropMeterFaults(values.slice(), kind, actuals.stepMinutes).filter(
      ({ cause, from, to }) => cause === 'frozen' && timeOf(from) < span.toMs && timeOf(to) > span.fromMs,
    );
    for (const { from, to } of frozen) values.fill(NaN, from, to);
    const spans = frozen.map(({ cause, from, to }) => ({ cause, fromMs: timeOf(from), toMs: timeOf(to) }));
    return faultNotes(name, spans, offsetAt);
  });
  return { truth, notes };
}
