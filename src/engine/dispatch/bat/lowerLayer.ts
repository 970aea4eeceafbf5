import { clamp } from '../../common/numbers.ts';
import { joinedBanksOf, searchBank } from './bankSearch.ts';
import type { SearchState } from './state.ts';
import type { Steering } from './steering.ts';
import type { Candidate, SearchSpace } from './chaoticSearch.ts';
import { candidateIn, search, type SwarmSettings } from './swarm.ts';

/** What a kW of violation weighs against a kW of loss. */
const VIOLATION_WEIGHT = 1e4;

/** What the lower layer minimises in a period, in money, for a choice that joins the periods. */
function lowerCostAt(state: SearchState, t: number): number {
  const { lowerKw, networkKw, shortageKw } = state.flow(t);
  return (
    Math.abs(state.problem.horizon.pricePerKwh[t]) * state.hours * lowerKw + state.penalty * (networkKw + shortageKw)
  );
}

/** Sets the day's reactive powers. A bank that joins the periods is then set for the whole day, and the rest again. */
export function searchReactivePowers(
  state: SearchState,
  rules: Steering,
  settingsFor: (share: number) => SwarmSettings,
): void {
  const banks = joinedBanksOf(state);
  const searchPeriods = (held: number[]): void => {
    const share = (banks.length ? 0.5 : 1) / state.periods;
    for (let t = 0; t < state.periods; t++) searchPeriod(state, t, settingsFor(share), held);
  };
  searchPeriods([]);
  if (!banks.length) return;
  // Twice, since each bank is first set beside others that still switch freely.
  for (const d of [...banks, ...banks]) searchBank(state, d, rules, (t) => lowerCostAt(state, t));
  searchPeriods(banks);
}

/**
 * Sets one period's reactive powers for least loss and voltage deviation, whatever the price. The export limit is
 * left to the upper layer: here it would only be met by heating the lines.
 */
function searchPeriod(state: SearchState, t: number, settings: SwarmSettings, held: number[]): void {
  const free = state.devices
    .map(({ stepKvar }, d) => ({ d, stepKvar, min: state.kvarOf(t, d, -Infinity), max: state.kvarOf(t, d, Infinity) }))
    .filter(({ d, min, max }) => max > min && !held.includes(d));
  if (!free.length) return;
  const adopt = ({ position }: Candidate): void => {
    for (let k = 0; k < free.length; k++) {
      const { d, stepKvar, min, max } = free[k];
      const kvar = min + position[k] * (max - min);
      // A device at its limit keeps following that limit when the upper layer makes more room.
      const atLimit = position[k] === 1 ? Infinity : position[k] === 0 ? -Infinity : undefined;
      state.wantedKvar[t][d] = stepKvar ? Math.round(kvar / stepKvar) * stepKvar : (atLimit ?? kvar);
    }
  };
  const space: SearchSpace = {
    rows: 1,
    columns: free.length,
    switchRows: 0,
    trialsPerBat: 0.25,
    fitnessOf(candidate) {
      adopt(candidate);
      const { lowerKw, networkKw, shortageKw } = state.flow(t);
      return lowerKw + VIOLATION_WEIGHT * (networkKw + shortageKw);
    },
  };
  const incumbent = candidateIn(space);
  free.forEach(({ d, min, max }, k) => (incumbent.position[k] = clamp((state.kvarOf(t, d) - min) / (max - min), 0, 1)));
  adopt(search(space, settings, incumbent));
}

/** Sets the day's taps, which the daily number of moves joins across the periods. */
export function searchTaps(state: SearchState, { perSwitch }: Steering, settings: SwarmSettings): void {
  const { range, costPerMove } = state.envelope.tap;
  const [min, max] = range;
  if (min === max) return;
  const known = state.tap.map(() => new Map<number, number>());
  const costAt = (t: number): number => {
    const cost = known[t].get(state.tap[t]) ?? lowerCostAt(state, t);
    known[t].set(state.tap[t], cost);
    return cost;
  };
  const space: SearchSpace = {
    rows: 1,
    columns: state.periods,
    switchRows: 0,
    trialsPerBat: 2,
    fitnessOf({ position }) {
      const moves = followTaps(state, (t) => Math.round(min + position[t] * (max - min)));
      state.tap.forEach((tap, t) => (position[t] = (tap - min) / (max - min)));
      return state.tap.reduce((sum, _, t) => sum + costAt(t), moves * (costPerMove + perSwitch));
    },
  };
  const incumbent = candidateIn(space);
  state.tap.forEach((tap, t) => (incumbent.position[t] = (tap - min) / (max - min)));
  space.fitnessOf(search(space, settings, incumbent));
}

/** Moves the tap towards what is wanted, keeping back the moves that later pins need. Returns the moves made. */
export function followTaps(state: SearchState, wantedAt: (t: number) => number): number {
  const { start, movesLeft, min, max } = state.envelope.tap;
  const ahead: { tap: number; moves: number }[] = [];
  for (let t = state.periods - 1; t >= 0; t--) {
    const next = ahead[t + 1];
    ahead[t] = min[t] < max[t] ? next : { tap: min[t], moves: next ? next.moves + Math.abs(next.tap - min[t]) : 0 };
  }
  let position = start;
  let moves = 0;
  for (let t = 0; t < state.periods; t++) {
    const pin = ahead[t];
    const needs = (tap: number): number => Math.abs(tap - position) + (pin ? pin.moves + Math.abs(pin.tap - tap) : 0);
    let tap = clamp(wantedAt(t), min[t], max[t]);
    while (tap !== position && moves + needs(tap) > movesLeft) tap += Math.sign(position - tap);
    moves += Math.abs(tap - position);
    position = state.tap[t] = tap;
  }
  return moves;
}
