import { shallowReactive, watch } from 'vue';
import type { Subject } from '../../main/service/core/events.ts';
import type { InputOf, OperationName, OutputOf } from '../../main/service/protocol.ts';
import { call, onEvent } from './client.ts';
import { isConnected } from './transport.ts';

export interface Query<Data> {
  data: Data | undefined;
  error: unknown;
  isLoading: boolean;
  reload: () => Promise<void>;
}

/**
 * Reads an operation, and again whenever its input or one of `subjects` changes. An undefined input reads nothing.
 * Another site's changes are passed over. One call is out at a time, so a burst of changes costs two and the last one wins.
 */
export function useQuery<Name extends OperationName>(
  name: Name,
  inputOf: () => InputOf<Name> | undefined,
  subjects: Subject[] = [],
  siteIdOf = (): unknown => (inputOf() as { siteId?: number } | undefined)?.siteId,
): Query<OutputOf<Name>> {
  const query = shallowReactive<Query<OutputOf<Name>>>({ data: undefined, error: undefined, isLoading: false, reload });
  const inputKey = (): string | undefined => JSON.stringify(inputOf());
  let reading: Promise<void> | undefined;
  let isOutdated = false;

  async function readOnce(): Promise<void> {
    const input = inputOf();
    const key = inputKey();
    const outcome = await Promise.resolve(input === undefined ? undefined : call(name, input)).then(
      (data) => ({ data, error: undefined }),
      (error: unknown) => ({ data: undefined, error }),
    );
    if (key === inputKey()) Object.assign(query, outcome);
  }

  async function readUntilCurrent(): Promise<void> {
    query.isLoading = true;
    while (isOutdated) {
      isOutdated = false;
      await readOnce();
    }
    query.isLoading = false;
    reading = undefined;
  }

  function reload(): Promise<void> {
    isOutdated = true;
    return (reading ??= readUntilCurrent());
  }

  watch(inputKey, reload, { immediate: true });
  watch(isConnected, () => isConnected.value && query.error && reload());
  onEvent((event) => {
    if (event.type !== 'changed' || subjects.length === 0) return;
    if (event.siteId !== undefined && event.siteId !== (siteIdOf() ?? event.siteId)) return;
    if (event.subject === 'all' || subjects.includes(event.subject)) void reload();
  });
  return query;
}
