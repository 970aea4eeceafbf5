import { cheapestSettings, NO_BANK_RULES } from '../bankPath.ts';
import type { SearchState } from './state.ts';
import type { Steering } from './steering.ts';

/** Of a bank with more steps, only this many are tried, evenly spread. */
const MOST_SETTINGS = 25;

/** The banks whose periods cannot be set one by one: those with rules on switching, and all where losses are free. */
export const joinedBanksOf = ({ envelope, problem }: SearchState): number[] =>
  envelope.devices.flatMap(({ stepKvar, bank }, d) =>
    stepKvar && (bank || problem.horizon.pricePerKwh.includes(0)) ? [d] : [],
  );

/** Sets one bank for the whole day, with all else as it stands. `costAt` prices a period's lower layer. */
export function searchBank(
  state: SearchState,
  d: number,
  { perSwitch }: Steering,
  costAt: (t: number) => number,
): void {
  const { stepKvar: step, minKvar, maxKvar } = state.devices[d];
  const { bank = NO_BANK_RULES } = state.envelope.devices[d];
  const [least, most] = [Math.min(...minKvar), Math.max(...maxKvar)].map((kvar) => Math.round(kvar / step));
  const stride = Math.ceil((most - least + 1) / MOST_SETTINGS);
  const spread = Array.from({ length: Math.floor((most - least) / stride) + 1 }, (_, k) => (least + k * stride) * step);
  const settings = [...new Set([...spread, ...minKvar, ...maxKvar, bank.wasKvar ?? minKvar[0]])];
  const costs = state.wantedKvar.map((wanted, t) =>
    settings.map((kvar) => {
      if (kvar < minKvar[t] || kvar > maxKvar[t]) return Infinity;
      wanted[d] = kvar;
      return costAt(t);
    }),
  );
  cheapestSettings(settings, costs, bank, perSwitch).forEach((kvar, t) => (state.wantedKvar[t][d] = kvar));
}
