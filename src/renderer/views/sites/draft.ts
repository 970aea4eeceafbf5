import { defineStore } from 'pinia';
import { computed, ref, shallowRef } from 'vue';
import type { Path } from '../../../engine/site/fault.ts';
import type { Item } from '../../../engine/site/form.ts';
import type { FieldQuery } from '../../../engine/site/queries/query.ts';
import type { SiteSummary } from '../../../main/store/sites.ts';
import { call } from '../../client/client.ts';
import { useSites } from '../../stores/sites.ts';
import { useDraftKeeper } from './draftKeeper.ts';
import { withValue } from './paths.ts';

const MOST_UNDOS = 200;
/** Tells a window that is reloaded which draft was its own. */
const OWN_DRAFT = 'siteDraft';

interface Base {
  siteId: number;
  version: number;
  site: Item;
}

/** The site being edited. It outlives the screen, the page and the program, until it is saved or discarded. */
export const useDraft = defineStore('siteDraft', () => {
  const sites = useSites();
  const site = shallowRef<Item>();
  /** The stored site that this is an edit of. */
  const base = shallowRef<Base>();
  const earlier = shallowRef<Item[]>([]);
  const lastSaved = shallowRef<SiteSummary>();
  const tab = ref('settings');
  const row = ref(0);
  const draftId = ref<string>(crypto.randomUUID());
  const isLoading = ref(false);
  const loadingError = ref<unknown>();
  let typingAt: string | undefined;

  const isUnsaved = computed(() => site.value !== undefined && site.value !== base.value?.site);
  const name = computed(() => String(site.value?.name ?? ''));
  /** For a new site: this computer's zone, and the currency of the site on screen. */
  const defaults = computed(() => ({
    timeZone: new Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC',
    currency: sites.current?.site.currency ?? 'CNY',
  }));

  const keeper = useDraftKeeper(
    computed(() => {
      if (!site.value || !isUnsaved.value) return undefined;
      const from = base.value && { siteId: base.value.siteId, version: base.value.version };
      return { draftId: draftId.value, site: site.value, base: from, tab: tab.value, row: row.value };
    }),
  );

  function rebase(edited?: Item, from?: Base): void {
    site.value = edited;
    base.value = from;
    earlier.value = [];
  }

  function open(opened?: Item, summary?: SiteSummary, id: string = crypto.randomUUID()): void {
    rebase(opened, opened && summary && { siteId: summary.id, version: summary.version, site: opened });
    draftId.value = id;
    sessionStorage.setItem(OWN_DRAFT, id);
    lastSaved.value = undefined;
    show('settings');
  }

  /** Takes up a draft that was left unsaved, here or in another window. */
  async function resume(): Promise<void> {
    isLoading.value = true;
    try {
      const kept = await call('sites.draft', { draftId: sessionStorage.getItem(OWN_DRAFT) ?? undefined });
      loadingError.value = undefined;
      if (!kept || site.value) return;
      open(undefined, undefined, kept.draftId);
      rebase(kept.site, kept.base && kept.baseSite && { ...kept.base, site: kept.baseSite });
      show(kept.tab, kept.row);
      keeper.adopt(kept.draftId);
    } catch (error) {
      loadingError.value = error;
    } finally {
      isLoading.value = false;
    }
  }

  /** Ends the editing, whether it was saved or is discarded. */
  function close(): Promise<void> {
    open();
    return keeper.flush();
  }

  function show(part: string, index = 0): void {
    tab.value = part;
    row.value = index;
    typingAt = undefined;
  }

  function replace(next: Item): void {
    if (site.value) earlier.value = [...earlier.value.slice(1 - MOST_UNDOS), site.value];
    site.value = next;
    typingAt = undefined;
  }

  const set = (path: Path, value: unknown): void => replace(withValue(site.value, path, value) as Item);

  /** Keystrokes in one field are one step to undo. */
  function type(path: Path, value: unknown): void {
    if (typingAt === path.join()) site.value = withValue(site.value, path, value) as Item;
    else set(path, value);
    typingAt = path.join();
  }

  function useLikely({ path, likely }: FieldQuery): void {
    if (likely) set(path, likely.value);
  }

  function undo(): void {
    site.value = earlier.value.at(-1) ?? site.value;
    earlier.value = earlier.value.slice(0, -1);
    typingAt = undefined;
  }

  void resume();

  return {
    ...{ site, base, earlier, lastSaved, tab, row, isUnsaved, name, defaults, isLoading, loadingError },
    ...{ isKeeping: keeper.isBusy, keepingError: keeper.error, flush: keeper.flush },
    ...{ open, resume, close, rebase, show, replace, set, type, useLikely, undo },
  };
});
