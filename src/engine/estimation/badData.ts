import { clamp, sum } from '../common/numbers.ts';
import { branchName } from '../common/text.ts';
import { channelLabel } from '../measurements/measurement.ts';
import type { Evidence } from './evidence.ts';
import { Graph, type Switches } from './graph.ts';
import { Fit } from './leastSquares.ts';
import { assumptionsOf, type Assumptions, type Part } from './model.ts';

/** A meter is suspect above this normalised residual. */
export const SUSPECT_RESIDUAL = 4;
/** Above this one, loads that err one by one no longer explain the meters, and whole districts are let differ. */
const STRAINED_RESIDUAL = 3.5;
const DISTRICT_SIGMA = 0.13;
const WILD_PU = 0.035;
const MOST_LEFT_OUT = 20;
const MOST_SWITCHES_TRIED = 8;
/** In squared residuals: the most that agreeing with what was expected can count for, and what a tie is broken by. */
const MOST_CREDIT = 9;
const TIE_BREAK = 2;
/** An output below this share of what was expected has dropped out. */
export const DROPPED_SHARE = 0.4;

export interface Trial {
  assumptions: Assumptions;
  fit: Fit;
  switches: Switches;
  /** The labels of the meters that are left out, and of the unmetered outputs that are no longer assumed. */
  leftOut: Set<string>;
  /** The likeliest cause of the disagreement first. */
  culprits: { label: string; residual: number; score: number }[];
}

const isCalm = ({ fit, culprits }: Trial, limit: number): boolean =>
  fit.isConverged && culprits.every(({ residual }) => residual <= limit);

/**
 * All parts of one bus's balance have the same normalised residual, and often that of a meter elsewhere. The one to
 * blame is the one that would be nearer to what is expected of it if it alone were wrong.
 */
function blame({ outputs }: Evidence, fit: Fit, part: Part): Trial['culprits'] {
  const { label, node, axis, value, device, reading, expected, isInBalance, shuntKvar } = part;
  const pull = fit.pull(node, axis);
  if (!isInBalance || !(pull.sigma > 0) || (!device && !reading)) return [];
  const residual = Math.abs(pull.value) / pull.sigma;
  const implied = value + ((device ? 1 : -1) * pull.value) / pull.sigma ** 2;
  if (device) {
    const [min, max] = device.reach[axis ? 'kvar' : 'kw'];
    const beyond = Math.abs(implied + shuntKvar - clamp(implied + shuntKvar, min, max));
    if (beyond > Math.min(2 / pull.sigma, Math.abs(implied - value) / 2)) return [];
  }
  const surprise = (kw: number): number =>
    Math.min(MOST_CREDIT, ((kw - expected.value) / Math.max(expected.sigma, 1)) ** 2);
  // A device with no meter is more likely to have dropped out than a meter is to fail by just that much.
  const hasDropped = Math.abs(implied + shuntKvar) < DROPPED_SHARE * Math.abs(value + shuntKvar);
  const credit = reading ? surprise(value) - surprise(implied) : MOST_CREDIT * Number(hasDropped);
  return [{ label, residual, score: residual ** 2 - TIE_BREAK + (outputs || !device ? credit : 0) }];
}

function trialOf(
  evidence: Evidence,
  graph: Graph,
  switches: Switches,
  leftOut: Set<string>,
  districtSigma: number,
): Trial {
  const assumptions = assumptionsOf(evidence, graph, leftOut);
  const fit = new Fit({ ...assumptions, districtSigma });
  const culprits = [
    ...assumptions.meters.map(({ reading }, i) => {
      const residual = fit.residuals[i];
      return { label: channelLabel(reading), residual, score: residual ** 2 };
    }),
    ...assumptions.parts.flatMap((part) => blame(evidence, fit, part)),
  ].filter(({ label, residual }) => residual > STRAINED_RESIDUAL && !leftOut.has(label));
  return { assumptions, fit, switches, leftOut, culprits: culprits.sort((a, b) => b.score - a.score) };
}

/** On a weak feeder, districts that differ could explain almost any voltage. One that alone is this far off is not excused. */
function hasWildVoltage(evidence: Evidence, { assumptions, switches, leftOut, culprits: [worst] }: Trial): boolean {
  const meter = assumptions.meters.find(({ reading }) => channelLabel(reading) === worst?.label);
  if (meter?.quantity !== 'voltage' || worst.residual <= SUSPECT_RESIDUAL || evidence.trusted?.includes(worst.label))
    return false;
  const rest = trialOf(evidence, assumptions.graph, switches, new Set([...leftOut, worst.label]), 0);
  return isCalm(rest, STRAINED_RESIDUAL) && Math.abs(meter.value - rest.fit.reading(meter)) > WILD_PU;
}

/**
 * Hundreds of meters disagree, and leaving out the worst has hardly helped, as when half of them were read before a
 * change and half after. No handful is then to blame, and trying more of them would take seconds.
 */
function isHopeless(before: Trial, after: Trial): boolean {
  const strain = ({ culprits }: Trial): number => sum(culprits.map(({ residual }) => residual ** 2));
  return after.culprits.length > 10 * MOST_LEFT_OUT && strain(after) > (1 - 0.5 / MOST_LEFT_OUT) * strain(before);
}

/** The largest normalised residual test: leaves out one meter at a time, until the rest agree. */
export function fitWithoutBadData(evidence: Evidence): Trial {
  const { site, switches = {}, trusted = [], ignored = [] } = evidence;
  const graph = new Graph(site, switches);
  const attempt = (leftOut: Set<string>, on = graph, positions = switches): Trial => {
    const plain = trialOf(evidence, on, positions, leftOut, 0);
    const stands = isCalm(plain, STRAINED_RESIDUAL) || hasWildVoltage(evidence, plain);
    return stands ? plain : trialOf(evidence, on, positions, leftOut, DISTRICT_SIGMA);
  };
  let trial = attempt(new Set(ignored));
  // With no meter on the network, nothing can speak against a switch.
  if (isCalm(trial, SUSPECT_RESIDUAL) || !trial.culprits.length) return trial;

  const moved = site.network.branches
    .filter((branch) => switches[branchName(branch)] === !branch.closed)
    .filter((branch) => !trusted.includes(`closed:${branchName(branch)}`));
  for (const branch of moved.slice(0, MOST_SWITCHES_TRIED)) {
    const positions = { ...switches, [branchName(branch)]: branch.closed };
    const other = attempt(trial.leftOut, new Graph(site, positions), positions);
    if (isCalm(other, STRAINED_RESIDUAL)) return other;
  }

  for (let count = 0; count < MOST_LEFT_OUT; count++) {
    const culprit = trial.culprits.find(
      ({ label, residual }) => residual > SUSPECT_RESIDUAL && !trusted.includes(label),
    );
    if (!culprit) break;
    const next = attempt(new Set([...trial.leftOut, culprit.label]));
    if (isHopeless(trial, next)) break;
    trial = next;
  }
  return trial;
}
