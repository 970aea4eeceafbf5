import { clamp } from '../../../common/numbers.ts';
import { solutionOf, type Solution } from '../solution.ts';
import type { Iterate } from './iterate.ts';

export interface Settings {
  /** The relative duality gap at which to stop. It is also the tolerance of the scaled primal residuals. */
  gap: number;
  checkCancel: () => void;
  /** From 0 to 1 within one attempt. */
  onProgress?: (fraction: number) => void;
  maxIterations: number;
  /** How many steps in a row shorter than `SHORT_STEP` end the attempt. */
  maxStalls: number;
  /** Counts a feasible point that stops near the target gap as converged. The verifier and the bound still check it. */
  acceptsInexact?: boolean;
  /** Fallback: more centring and shorter steps, after the default stalls. */
  isDamped?: boolean;
}

/** The tolerance of the dual residual, as a multiple of the primal one. */
const DUAL_TOLERANCE = 100;

/** The largest scaled primal residuals that are ever accepted, however far the tolerance has been loosened. */
const DEVICE_TOLERANCE = 5e-7;
const NETWORK_TOLERANCE = 1e-4;

const SHORT_STEP = 0.06;

/** Where the problem is not convex the Hessian has no curvature in some directions, and this bounds the step in them. */
const DAMPED_REGULARISATION = 1e-3;

/**
 * Where the problem is not convex, the residuals fall only linearly. After this many iterations at the target gap, each
 * further one triples their tolerance.
 */
const STRICT_STEPS = 3;

/**
 * A primal-dual interior-point method, from a point whose slacks s and multipliers z are positive. It stops when the
 * duality gap sᵀz and the primal and dual residuals are all within tolerance.
 */
export function converge(iterate: Iterate, settings: Settings): Solution {
  const { scaleKw, scalePrice, periods } = iterate.point.opf;
  let finalSteps = 0;
  let stalls = 0;
  if (settings.isDamped) iterate.devices.regularisation = DAMPED_REGULARISATION;
  iterate.gap = iterate.complementarity.gap();
  for (let iteration = 0; ; iteration++) {
    const { gap } = iterate;
    iterate.linearise(settings.checkCancel);
    // A broken limit makes prices far larger than costs. Doubles cannot resolve both, so the target grows with them.
    const targetGap = settings.gap * scaleKw * periods * Math.sqrt(scalePrice * iterate.priceLevel);
    const { devices, network, dual } = iterate.residuals();
    if (gap <= targetGap) finalSteps++;
    settings.onProgress?.(clamp(1 - Math.log(gap / targetGap) / -Math.log(settings.gap), 0, 1));
    const tolerance = settings.gap * 3 ** Math.max(0, finalSteps - STRICT_STEPS);
    const isFeasible = devices <= DEVICE_TOLERANCE && network <= NETWORK_TOLERANCE;
    if (gap <= targetGap && isFeasible && Math.max(devices, network) <= tolerance && dual <= tolerance * DUAL_TOLERANCE)
      return solutionOf(iterate, true);
    if (iteration >= settings.maxIterations || stalls >= settings.maxStalls || !Number.isFinite(gap + network + dual))
      return solutionOf(iterate, Boolean(settings.acceptsInexact) && isFeasible && gap <= 300 * targetGap);
    stalls = takeStep(iterate, gap, targetGap, settings.isDamped) < SHORT_STEP ? stalls + 1 : 0;
  }
}

/**
 * One step of Mehrotra's predictor-corrector method: two solves with one factorisation. With μ = sᵀz / (number of
 * pairs):
 *
 *   affine step     z·Δs + s·Δz = −s·z
 *   centring        σ = (μ after the longest affine step / μ)³, at most 1
 *   corrector step  z·Δs + s·Δz = σ·μ − s·z − ω·Δs_aff·Δz_aff
 *
 * σ·μ is kept at or above a fifth of the μ at the target gap. ω is 1, unless the affine step is short or the method is
 * damped: then it is the product of the affine step's two lengths. Returns the shorter of the corrector's two lengths.
 */
function takeStep(iterate: Iterate, gap: number, targetGap: number, isDamped = false): number {
  const { complementarity } = iterate;
  iterate.rows.factor();
  complementarity.setTarget(0, 0);
  iterate.solveKkt();
  const affine = complementarity.stepLengths(1);
  const sigma = Math.max((1 + affine.gapChange / gap) ** 3, isDamped ? 0.2 : 0);
  const isAffineLong = !isDamped && Math.min(affine.primal, affine.dual) >= 0.1;
  const sigmaMu = Math.max(Math.min(sigma, 1) * gap, 0.2 * targetGap) / complementarity.count;
  complementarity.setTarget(sigmaMu, isAffineLong ? 1 : affine.primal * affine.dual);
  iterate.solveKkt();
  const { primal, dual } = complementarity.stepLengths(isDamped ? 0.9 : 0.995);
  const shorter = Math.min(primal, dual);
  if (isDamped) iterate.advance(shorter, shorter);
  else iterate.advance(primal, dual);
  return shorter;
}
