import { ref, watch, type Ref } from 'vue';
import type { Span } from '../../../engine/common/time.ts';
import { isTraining } from '../../client/training.ts';

interface Draft {
  note: string;
  /** The shift on screen when the writing began, so a note that is finished after the change of shift stays with it. */
  shift?: Span;
}

/** A site's unsigned handover note. It outlasts a change of screen or site, and a reload. */
export function useDraft(siteId: number): Ref<Draft> {
  const key = `handover.${isTraining ? 'training.' : ''}${siteId}`;
  const draft = ref(JSON.parse(sessionStorage.getItem(key) ?? '{"note":""}') as Draft);
  watch(draft, () => sessionStorage.setItem(key, JSON.stringify(draft.value)), { flush: 'sync' });
  return draft;
}
