import { defineStore } from 'pinia';
import { computed, watchEffect } from 'vue';
import { useQuery } from '../client/useQuery.ts';
import { siteLocale } from '../format.ts';
import { usePreferences } from './preferences.ts';

/** The sites, and the one that every screen shows. */
export const useSites = defineStore('sites', () => {
  const preferences = usePreferences();
  const list = useQuery('sites.list', () => ({}), ['sites']);
  const all = computed(() => list.data ?? []);
  const chosen = computed(() => all.value.find(({ id }) => id === preferences.siteId) ?? all.value.at(0));
  const detail = useQuery('sites.get', () => chosen.value && { siteId: chosen.value.id }, ['sites']);

  /** The latest version of the chosen site. It changes, with its zone and currency, in one step. */
  const current = computed(() => detail.data);
  const id = computed(() => current.value?.summary.id ?? 0);
  const error = computed(() => list.error ?? detail.error);

  watchEffect(
    () => {
      const { timeZone = 'UTC', currency = '' } = current.value?.site ?? {};
      siteLocale.value = { timeZone, currency };
    },
    { flush: 'sync' },
  );

  async function reload(): Promise<void> {
    await list.reload();
    await detail.reload();
  }

  /** Ends once every screen would show that site. */
  async function choose(siteId: number): Promise<void> {
    preferences.siteId = siteId;
    await detail.reload();
  }

  return { all, current, id, error, reload, choose };
});
