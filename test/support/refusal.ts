import { InputError } from '../../src/engine/common/inputError.ts';

type Work = Promise<unknown> | (() => unknown);

/** The InputError that `work` ends with. Success, or any other error, fails the test. */
export async function refusalOf(work: Work): Promise<InputError> {
  try {
    await (typeof work === 'function' ? work() : work);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error('It was not refused.');
}

/** The first fault's code, then the message. */
export async function refusalTextOf(work: Work): Promise<string> {
  const { faults, message } = await refusalOf(work);
  return `${faults[0].code}: ${message}`;
}
