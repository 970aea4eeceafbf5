import { defineStore } from 'pinia';
import { computed, shallowReactive, watch } from 'vue';
import { attentionOf } from '../../engine/alarms/attention.ts';
import type { Alarm } from '../../main/store/alarms.ts';
import { call, onEvent } from '../client/client.ts';
import { useQuery } from '../client/useQuery.ts';
import { useCursor } from './cursor.ts';
import { useSites } from './sites.ts';

/** What waits for the operator, whichever screen is open. */
export const useAttention = defineStore('attention', () => {
  const sites = useSites();
  const cursor = useCursor();
  const waiting = useQuery('schedules.proposals', () => sites.current && { siteId: sites.id, fromDay: cursor.today }, [
    'schedules',
  ]);
  const bySite = shallowReactive(new Map<number, Alarm[]>());
  const readings = new Map<number, number>();

  async function readSite(siteId: number): Promise<void> {
    const reading = (readings.get(siteId) ?? 0) + 1;
    readings.set(siteId, reading);
    // If the service does not answer, the last alarms stay up under the shell's warning.
    const alarms = await call('alarms.open', { siteId }).catch(() => undefined);
    if (alarms && reading === readings.get(siteId)) bySite.set(siteId, alarms);
  }

  function readAlarms(siteId?: number): void {
    for (const { id } of sites.all) if ((siteId ?? id) === id) void readSite(id);
  }

  watch(
    () => sites.all,
    () => readAlarms(),
    { immediate: true },
  );
  onEvent((event) => event.type === 'changed' && event.subject === 'alarms' && readAlarms(event.siteId));

  return {
    proposals: computed(() => waiting.data ?? []),
    /** One for each row that needs attention at the chosen site. */
    alarms: computed(() => attentionOf(bySite.get(sites.id) ?? []).open.map(({ alarm }) => alarm)),
    /** The rows that stand and are neither acknowledged nor shelved, on any site. */
    fresh: computed(() => attentionOf(sites.all.flatMap(({ id }) => bySite.get(id) ?? [])).fresh),
  };
});
