import { computed, reactive, ref, watch } from 'vue';
import { useRoute, useRouter } from 'vue-router';
import type { OutputOf } from '../../../main/service/protocol.ts';
import type { ScheduleSummary } from '../../../main/store/schedules.ts';
import { useQuery, type Query } from '../../client/useQuery.ts';
import { useCursor } from '../../stores/cursor.ts';
import { useSites } from '../../stores/sites.ts';

export type ScheduleDetail = OutputOf<'schedules.get'>;

interface DayVersions {
  list: Query<ScheduleSummary[]>;
  /** The one that a link or the operator chose; else the active one; else the newest that was not rejected. */
  shown: ScheduleSummary | undefined;
  choose: (id: number | undefined) => void;
}

/** The versions of the chosen day. `?day=…&schedule=…` in the address chooses both. */
export function useDayVersions(): DayVersions {
  const route = useRoute();
  const router = useRouter();
  const cursor = useCursor();
  const sites = useSites();
  const chosenId = ref<number>();

  watch(
    () => route.query,
    (query) => {
      const { day, schedule } = query;
      if (Object.keys(query).length === 0) return;
      if (typeof day === 'string' && /^\d{4}-\d\d-\d\d$/.test(day) && Date.parse(day) > 0) cursor.day = day;
      chosenId.value = Number(schedule);
      // A link is followed once. Left in the address, it would undo the operator's later choices at a reload.
      void router.replace({ query: {} });
    },
    { immediate: true },
  );

  const list = useQuery('schedules.list', () => ({ siteId: sites.id, day: cursor.day }), ['schedules', 'sites']);
  const shown = computed(() => {
    const versions = list.data ?? [];
    return (
      versions.find(({ id }) => id === chosenId.value) ??
      versions.find(({ state }) => state === 'active') ??
      versions.findLast(({ state }) => state !== 'rejected') ??
      versions.at(-1)
    );
  });

  return reactive({ list, shown, choose: (id: number | undefined) => void (chosenId.value = id) });
}
