import { defineStore } from 'pinia';
import { computed, ref, shallowRef } from 'vue';
import type { Path } from '../../../engine/site/fault.ts';
import type { Item } from '../../../engine/site/form.ts';
import type { FieldQuery } from '../../../engine/site/queries/query.ts';
import type { SiteSummary } from '../../../main/store/sites.ts';
import { call } from '../../client/client.ts';
import { useSites } from '../../stores/sites.ts';
import { claimDraft, type Release } from './draftClaims.ts';
import { useDraftKeeper } from './draftKeeper.ts';
import { withValue } from './paths.ts';

const MOST_UNDOS = 200;
/** Tells a window that is reloaded which draft was its own. */
const OWN_DRAFT = 'siteDraft';
const RELOAD_WAIT_MS = 1000;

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
  /** The names of the unsaved sites that other windows have open. */
  const elsewhere = shallowRef<string[]>([]);
  let typingAt: string | undefined;
  let claim: Promise<Release | undefined> | undefined;
  let resuming: Promise<void> | undefined;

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

  /** Lets go of a draft only once the service is up to date, or another window would take up a discarded one. */
  const letGo = (held: typeof claim): void => void Promise.all([held, keeper.flush()]).then(([release]) => release?.());

  function open(opened?: Item, summary?: SiteSummary, id: string = crypto.randomUUID()): void {
    rebase(opened, opened && summary && { siteId: summary.id, version: summary.version, site: opened });
    draftId.value = id;
    sessionStorage.setItem(OWN_DRAFT, id);
    lastSaved.value = undefined;
    show('settings');
    letGo(claim);
    claim = claimDraft(id, RELOAD_WAIT_MS);
  }

  /** Another's draft gets a new id, so that two windows never write to one. */
  async function takeUp(id: string, isOwn: boolean, isFree: () => boolean): Promise<void> {
    const kept = await call('sites.draft', { draftId: id });
    if (kept?.draftId !== id || !isFree()) return;
    const saved = lastSaved.value;
    open(undefined, undefined, isOwn ? id : undefined);
    lastSaved.value = saved;
    rebase(kept.site, kept.base && kept.baseSite && { ...kept.base, site: kept.baseSite });
    show(kept.tab, kept.row);
    keeper.adopt(id);
    await keeper.flush();
  }

  async function lookForDrafts(): Promise<void> {
    const before = site.value;
    const isFree = (): boolean => site.value === before && !isUnsaved.value;
    await keeper.flush();
    const ownId = sessionStorage.getItem(OWN_DRAFT);
    const drafts = (await call('sites.drafts', {})).filter((one) => one.draftId !== draftId.value);
    const taken: string[] = [];
    for (const one of drafts.toSorted((a, b) => Number(b.draftId === ownId) - Number(a.draftId === ownId))) {
      const release = await claimDraft(one.draftId, one.draftId === ownId ? RELOAD_WAIT_MS : 0);
      if (!release) taken.push(one.name);
      else if (!isFree()) release();
      else await takeUp(one.draftId, one.draftId === ownId, isFree).finally(release);
    }
    elsewhere.value = taken;
  }

  /** Takes up this window's own draft, or else the latest that no window has open. */
  function resume(): Promise<void> {
    isLoading.value = true;
    return (resuming ??= lookForDrafts()
      .then(
        () => (loadingError.value = undefined),
        (error: unknown) => void (loadingError.value = error),
      )
      .finally(() => {
        resuming = undefined;
        isLoading.value = false;
      }));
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
    ...{ site, base, earlier, lastSaved, tab, row, isUnsaved, name, defaults, isLoading, loadingError, elsewhere },
    ...{ isKeeping: keeper.isBusy, keepingError: keeper.error, flush: keeper.flush },
    ...{ open, resume, close, rebase, show, replace, set, type, useLikely, undo },
  };
});
