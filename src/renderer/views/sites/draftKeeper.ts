import { ref, watch, type Ref } from 'vue';
import type { InputOf } from '../../../main/service/protocol.ts';
import { call, onEvent } from '../../client/client.ts';
import { isConnected } from '../../client/transport.ts';

type Kept = InputOf<'sites.keepDraft'>;

/** A large site is slow to send, so between two writes it rests this many times as long as the last one took. */
const REST_FACTOR = 3;
const LONGEST_REST_MS = 2000;

export interface DraftKeeper {
  isBusy: Readonly<Ref<boolean>>;
  /** Why the latest change is not kept. */
  error: Readonly<Ref<unknown>>;
  /** Resolves once the service has the draft as it stands, or has failed to take it. */
  flush: () => Promise<void>;
  /** Takes over a draft that the service already has. Under another id than the current one, it is moved. */
  adopt: (draftId: string) => void;
}

/** Mirrors a draft to the service, one write at a time. When it is gone or is another, the old one is discarded. */
export function useDraftKeeper(current: Readonly<Ref<Kept | undefined>>): DraftKeeper {
  const isBusy = ref(false);
  const error = ref<unknown>();
  let keptId: string | undefined;
  let kept: Kept | undefined;
  let isLost = false;
  let writing: Promise<void> | undefined;

  async function writeUntilCurrent(): Promise<void> {
    while (isLost || kept !== current.value || keptId !== current.value?.draftId) {
      const [draft, startMs] = [current.value, performance.now()];
      isLost = false;
      if (draft) await call('sites.keepDraft', draft);
      if (keptId && keptId !== draft?.draftId) await call('sites.discardDraft', { draftId: keptId });
      keptId = draft?.draftId;
      kept = draft;
      const restMs = Math.min(LONGEST_REST_MS, REST_FACTOR * (performance.now() - startMs));
      if (current.value && kept !== current.value) await new Promise((resolve) => setTimeout(resolve, restMs));
    }
  }

  function flush(): Promise<void> {
    isBusy.value = true;
    return (writing ??= Promise.resolve()
      // The draft may change again in this tick.
      .then(writeUntilCurrent)
      .then(
        () => (error.value = undefined),
        (failure: unknown) => void (error.value = failure),
      )
      .finally(() => {
        writing = undefined;
        isBusy.value = false;
      }));
  }

  watch([current, isConnected], () => void flush());
  // A window of another browser cannot see whose a draft is, and may have taken this one.
  onEvent((event) => {
    if (event.type !== 'draftDiscarded' || event.draftId !== current.value?.draftId) return;
    isLost = true;
    void flush();
  });
  // The page may go while a write waits its turn. Nobody is left to tell if this one fails.
  addEventListener('beforeunload', () => {
    if (current.value && kept !== current.value) call('sites.keepDraft', current.value).catch(() => undefined);
  });

  function adopt(draftId: string): void {
    keptId = draftId;
    kept = draftId === current.value?.draftId ? current.value : undefined;
  }

  return { isBusy, error, flush, adopt };
}
