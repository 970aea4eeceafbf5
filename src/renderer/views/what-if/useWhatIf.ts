import { shallowReactive, watch } from 'vue';
import type { InputOf, OutputOf } from '../../../main/service/protocol.ts';
import { call } from '../../client/client.ts';
import type { Query } from '../../client/useQuery.ts';

type Name = 'studies.whatIf';

/**
 * Plans for the latest input, one solve at a time. Unlike `useQuery` it shows an answer that the input has already
 * moved on from, so that the charts follow a slider while it is being dragged.
 */
export function useWhatIf(inputOf: () => InputOf<Name>): Query<OutputOf<Name>> {
  const query = shallowReactive<Query<OutputOf<Name>>>({ data: undefined, error: undefined, isLoading: false, reload });
  const inputKey = (): string => JSON.stringify(inputOf());

  async function reload(): Promise<void> {
    if (query.isLoading) return;
    query.isLoading = true;
    for (let solvedKey; solvedKey !== inputKey();) {
      solvedKey = inputKey();
      const outcome = await call('studies.whatIf', inputOf()).then(
        (data) => ({ data, error: undefined }),
        (error: unknown) => ({ data: undefined, error }),
      );
      Object.assign(query, outcome);
    }
    query.isLoading = false;
  }

  watch(inputKey, reload, { immediate: true });
  return query;
}
