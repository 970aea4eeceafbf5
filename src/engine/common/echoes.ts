type Breach = Record<'time' | 'kind' | 'side', string> & { amount: number };

/** More than the rounding of two stored amounts. */
const TOLERANCE_KW = 0.1;

/**
 * Spare import counts as reserve, so an import over its limit takes as much from the reserve. This leaves out each
 * reserve breach that is no more than that, and would be gone with the import back at its limit.
 */
export function withoutEchoes<One extends Breach>(breaches: readonly One[]): One[] {
  const imports = Map.groupBy(
    breaches.filter(({ kind, side }) => kind === 'tieLine' && side === 'max'),
    ({ time }) => time,
  );
  return breaches.filter(
    ({ kind, time, amount }) =>
      kind !== 'reserve' || !imports.get(time)?.some((over) => amount <= over.amount + TOLERANCE_KW),
  );
}
