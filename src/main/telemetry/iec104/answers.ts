import { BROADCAST } from './address.ts';
import { CAUSE, encodeAsdu, encodeValues, TYPE, WHOLE_STATION, type Asdu, type ServedValue } from './asdu.ts';

/** Commands, set points, system commands and parameters: the types that a station confirms or refuses. */
const COMMAND_TYPES = [
  [45, 51],
  [58, 64],
  [100, 101],
  [103, 107],
  [110, 113],
];

function refusalCause({ type, cause, commonAddress, objects }: Asdu, ownAddress: number): number | undefined {
  if (commonAddress !== ownAddress && commonAddress !== BROADCAST) return CAUSE.unknownStation;
  if (!COMMAND_TYPES.some(([first, last]) => type >= first && type <= last)) return CAUSE.unknownType;
  if (cause === CAUSE.deactivation) return CAUSE.deactivationConfirmed;
  if (cause !== CAUSE.activation) return CAUSE.unknownCause;
  if (type !== TYPE.interrogation) return CAUSE.activationConfirmed;
  if (objects.subarray(0, 3).some(Boolean)) return CAUSE.unknownObject;
  return objects.equals(WHOLE_STATION) ? undefined : CAUSE.activationConfirmed;
}

/** The request echoed with the negative bit. Undefined for a general interrogation, the one request that is granted. */
export function refusalOf(request: Asdu, ownAddress: number): Buffer | undefined {
  const cause = refusalCause(request, ownAddress);
  return cause === undefined ? undefined : encodeAsdu({ ...request, cause, isNegative: true });
}

/** The answer to a general interrogation, which carries no time tags. */
export const interrogationAnswer = (request: Asdu, commonAddress: number, values: ServedValue[]): Buffer[] => [
  encodeAsdu({ ...request, commonAddress, cause: CAUSE.activationConfirmed, isNegative: false }),
  ...encodeValues(values, { commonAddress, cause: CAUSE.interrogated, originator: request.originator }),
  encodeAsdu({ ...request, commonAddress, cause: CAUSE.activationEnded, isNegative: false }),
];
