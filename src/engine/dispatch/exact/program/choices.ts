import { sum } from '../../../common/numbers.ts';
import type { DeviceChoice } from '../../../devices/kind.ts';
import { switchCostOf } from '../../bankPath.ts';
import type { Opf } from '../opf.ts';

/** The integer choices: by device where there is one for each, then by period. */
export interface Switching {
  /** Left out for a device that is no unit. */
  on: (boolean[] | undefined)[];
  taps: number[];
  /** Left out, a capacitor bank moves freely between its steps. */
  bankKvar?: (number[] | undefined)[];
  /**
   * Where `hasSideAt` a period: whether the tie line is priced at what export earns, or at the import price. Either
   * price holds for both directions, so no side makes a day infeasible, and the wrong one only overstates the cost.
   */
  isExporting?: (boolean | undefined)[];
  /** A trial that only gathers cuts, and may break the units' up and down times. */
  isProbe?: boolean;
}

/** By device, with no rule imposed yet. */
export const choicesOf = ({ owners }: Opf, { on, bankKvar, isProbe }: Switching): DeviceChoice[] =>
  owners.map((_, i) => ({ on: on[i] ?? [], kvar: bankKvar?.[i], isProbe, imposed: new Map() }));

/** What the banks' switches cost, where their settings are given or pinned. */
export const bankCostOf = ({ envelope }: Opf, { bankKvar }: Switching): number =>
  sum(
    envelope.devices.map(({ bank, range }, i) => {
      const isPinned = range?.minKvar.every((min, t) => min === range.maxKvar[t]);
      return switchCostOf(bankKvar?.[i] ?? (isPinned && range ? range.minKvar : []), bank);
    }),
  );

/** Starts, stops, tap moves and the banks' switches. */
export function switchingCost(opf: Opf, switching: Switching): number {
  const [{ envelope }, { on, taps }] = [opf, switching];
  const moves = sum(taps.map((tap, t) => Math.abs(tap - (taps[t - 1] ?? envelope.tap.start))));
  const unitsCost = sum(envelope.devices.map((device, i) => device.switchingCost?.(on[i] ?? []) ?? 0));
  return unitsCost + moves * envelope.tap.costPerMove + bankCostOf(opf, switching);
}
