import type { Dispatched, Envelope } from '../envelope.ts';
import type { Problem } from '../problem.ts';
import { setPointOf, type PeriodSetPoints } from '../schedule.ts';
import { solveContinuous } from './continuous.ts';
import { opfOf } from './opf.ts';
import { setPointsOf } from './report.ts';

const NO_LIMIT_KW = 1e9;

/**
 * The same active powers and switching with the lower layer's own reactive powers, as if the tie line and the branches
 * had no limit. Undefined if that does not converge.
 */
export function withLeastLoss(
  { site, horizon, ...rest }: Problem,
  envelope: Envelope,
  periods: PeriodSetPoints[],
): PeriodSetPoints[] | undefined {
  const open = { maxImportKw: NO_LIMIT_KW, maxExportKw: NO_LIMIT_KW, reserveKw: 0, demandCharge: undefined };
  const grid = { ...site.grid, ...open, exportPrice: 1 };
  const branches = site.network.branches.map((branch) => ({ ...branch, maxKva: undefined }));
  const unlimited: Problem = {
    ...rest,
    site: { ...site, grid, network: { ...site.network, branches } },
    horizon: { ...horizon, pricePerKwh: periods.map(() => 1), exportPricePerKwh: undefined },
  };
  const devices = envelope.devices.map((device) => withOutputsOf(periods, device));
  const switching = {
    on: devices.map(({ id }) => periods.map((period) => setPointOf(period, id).on ?? true)),
    taps: periods.map(({ tap }) => tap),
  };
  const opf = opfOf(unlimited, { ...envelope, devices });
  const { solution } = solveContinuous(opf, switching, { gap: 1e-7, checkCancel: () => undefined });
  return solution.isConverged ? setPointsOf(solution, switching) : undefined;
}

/** A device with only its Q left to choose. A bank moves freely between its steps. */
function withOutputsOf(periods: PeriodSetPoints[], device: Dispatched): Dispatched {
  const { id, disc, range, kvarPerKw } = device;
  if (range) return device;
  return {
    ...device,
    impose: undefined,
    formulate(program, owner, t, { on }) {
      const { kw } = setPointOf(periods[t], id);
      const column = program.add(t, owner, 'kw', { min: kw, max: kw, kw: 1, kvar: kvarPerKw });
      if (disc) program.addKvar([column], disc, on[t] ? disc.pinnedKvar[t] : 0);
    },
  };
}
