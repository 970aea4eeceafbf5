import { defineStore } from 'pinia';
import { computed, shallowRef, watch } from 'vue';
import type { Alarm } from '../../main/store/alarms.ts';
import { call, onEvent } from '../client/client.ts';
import { useQuery } from '../client/useQuery.ts';
import { isStanding, isUnacknowledged } from '../components/alarms/priority.ts';
import { useCursor } from './cursor.ts';
import { useSites } from './sites.ts';

/** What waits for the operator, whichever screen is open. */
export const useAttention = defineStore('attention', () => {
  const sites = useSites();
  const cursor = useCursor();
  const waiting = useQuery('schedules.proposals', () => sites.current && { siteId: sites.id, fromDay: cursor.today }, [
    'schedules',
  ]);
  const everywhere = shallowRef<Alarm[]>([]);
  let readings = 0;

  async function readAlarms(): Promise<void> {
    const reading = ++readings;
    // If the service does not answer, the last alarms stay up under the shell's warning.
    const lists = await Promise.all(sites.all.map(({ id }) => call('alarms.open', { siteId: id }))).catch(
      () => undefined,
    );
    if (lists && reading === readings) everywhere.value = lists.flat();
  }

  watch(() => sites.all, readAlarms, { immediate: true });
  onEvent((event) => event.type === 'changed' && event.subject === 'alarms' && readAlarms());

  return {
    proposals: computed(() => waiting.data ?? []),
    alarms: computed(() => everywhere.value.filter(({ siteId }) => siteId === sites.id)),
    /** Standing and not yet acknowledged, on any site. */
    newAlarms: computed(() => everywhere.value.filter(isStanding).filter(isUnacknowledged)),
  };
});
