const PREFIX = 'siteDraft.';

export type Release = () => void;

/**
 * Marks a draft as this window's, until it is released or the page goes. Undefined if another window has it.
 * A page that is reloaded may have to wait for its former self to let go.
 */
export function claimDraft(draftId: string, waitMs = 0): Promise<Release | undefined> {
  const options = waitMs ? { signal: AbortSignal.timeout(waitMs) } : { ifAvailable: true };
  return new Promise((resolve) => {
    navigator.locks
      .request(PREFIX + draftId, options, (lock) => (lock ? new Promise<void>(resolve) : resolve(undefined)))
      .catch(() => resolve(undefined));
  });
}
