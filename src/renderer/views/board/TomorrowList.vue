<script setup lang="ts">
import { computed, reactive, shallowRef } from 'vue';
import type { Text } from '../../../engine/common/text.ts';
import { addDays } from '../../../engine/common/time.ts';
import { listed } from '../../../engine/site/fault.ts';
import type { ScheduleSummary } from '../../../main/store/schedules.ts';
import { useQuery } from '../../client/useQuery.ts';
import { DataTable, ErrorState, PanelCard, StatusBadge, type Column } from '../../components/index.ts';
import { tomorrowBadgeOf, tomorrowStateOf, type TomorrowState } from '../../components/schedule/tomorrow.ts';
import { forecastNameOf, linkTo } from '../../components/schedule/wording.ts';
import { formatNumber, formatWithUnit } from '../../format.ts';
import { say, sentences } from '../../i18n.ts';
import { t } from '../../locales/board.ts';
import { common } from '../../locales/common.ts';
import { t as dispatch } from '../../locales/dispatch.ts';
import { t as overview } from '../../locales/overview.ts';
import { t as schedules } from '../../locales/schedules.ts';
import { planLink } from '../overview/concerns.ts';
import ApproveAllDialog from './ApproveAllDialog.vue';
import type { RankedRow } from './ranking.ts';
import { useSiteLink } from './useSiteLink.ts';

const ORDER: TomorrowState[] = ['unplanned', 'breaksLimit', 'outdated', 'waiting', 'approved'];

const props = defineProps<{ rows: RankedRow[]; failures: Map<number, Text> }>();
defineEmits<{ approved: [] }>();
const open = useSiteLink();
const digests = useQuery('board.digests', () => ({
  scheduleIds: props.rows.flatMap(({ tomorrow }) => tomorrow?.version.id ?? []).sort((a, b) => a - b),
}));
/** The versions that the operator has unticked. */
const leftOut = reactive(new Set<number>());
const approving = shallowRef<ScheduleSummary[]>();

const plans = computed(() =>
  props.rows
    .map((row) => {
      const [state, version] = [tomorrowStateOf(row), row.tomorrow?.version];
      const failure = state === 'unplanned' || state === 'outdated' ? props.failures.get(row.site.id) : undefined;
      const digest = digests.data?.find(({ scheduleId }) => scheduleId === version?.id);
      return { ...row, state, version, failure, digest };
    })
    .sort(
      (a, b) =>
        Number(a.site.isExample) - Number(b.site.isExample) ||
        ORDER.indexOf(a.state) - ORDER.indexOf(b.state) ||
        a.site.name.localeCompare(b.site.name, undefined, { numeric: true }),
    ),
);
type Plan = (typeof plans.value)[number];

const chosen = computed(() =>
  plans.value.flatMap(({ state, version }) =>
    state === 'waiting' && version && !leftOut.has(version.id) ? version : [],
  ),
);

function remarksOf({ failure, version, tomorrow, activeTomorrow, digest }: Plan): string {
  const remarks = [
    failure && say(failure),
    ...(version?.staleReasons.map((reason) => schedules(reason)) ?? []),
    tomorrow?.otherCharges.length && t('otherStart'),
    version?.state === 'proposed' && activeTomorrow && t('replaces'),
    digest && digest.shortfallKwh >= 0.5 && t('short', { energy: formatWithUnit(digest.shortfallKwh, 'kWh') }),
    ...(digest?.energyShort.map((noteText) => say(noteText)) ?? []),
    ...(digest?.fallbacks.map(({ text }) => say(text)) ?? []),
    digest?.unmetPins && overview('pinUnmet'),
    digest?.devicesOut.length && t('without', { devices: say(listed(digest.devicesOut)) }),
  ];
  return sentences(...remarks);
}

const columns = computed<Column<Plan>[]>(() => [
  { key: 'chosen', label: t('chosen') },
  { key: 'site', label: t('site'), sortBy: ({ site }) => site.name },
  { label: common('day'), text: ({ day }) => addDays(day, 1) },
  { key: 'state', label: t('state'), sortBy: ({ state }) => ORDER.indexOf(state) },
  {
    label: schedules('dayCost'),
    numeric: true,
    text: ({ version }) => formatWithUnit(version?.dayCost, version?.currency ?? ''),
  },
  {
    label: t('voltage'),
    unit: 'pu',
    text: ({ digest }) => {
      if (!digest) return '–';
      const { minVoltagePu, maxVoltagePu } = digest.totals;
      return minVoltagePu > 0
        ? `${formatNumber(minVoltagePu, 3)}–${formatNumber(maxVoltagePu, 3)}`
        : common('noSolution');
    },
  },
  { key: 'forecast', label: dispatch('forecast'), wrap: true },
  { label: t('remarks'), wrap: true, text: remarksOf },
  { key: 'review', label: common('actions') },
]);

function review({ site, version, day }: Plan): void {
  if (!version) return void open(site.id, planLink(addDays(day, 1)));
  void open(
    site.id,
    version.state === 'proposed'
      ? { path: '/approval', query: { proposal: version.id } }
      : linkTo('/dispatch', version),
  );
}
</script>

<template>
  <PanelCard :title="t('tomorrow')" :note="t('oneByOne')">
    <template #actions>
      <button v-if="chosen.length" type="button" class="primary" @click="approving = chosen">
        {{ t('approveMenu', { count: chosen.length }) }}
      </button>
    </template>
    <ErrorState :error="digests.error" @retry="digests.reload()" />
    <DataTable :caption="t('tomorrow')" :columns :rows="plans">
      <template #chosen="{ row: { site, state, version } }">
        <input
          v-if="state === 'waiting' && version"
          type="checkbox"
          :checked="!leftOut.has(version.id)"
          :aria-label="t('choose', { site: site.name })"
          @change="leftOut.delete(version.id) || leftOut.add(version.id)"
        />
        <span v-else />
      </template>
      <template #site="{ row }"
        ><span translate="no">{{ row.site.name }}</span></template
      >
      <template #state="{ row }">
        <StatusBadge v-if="row.failure" tone="alarm">{{ t('failed') }}</StatusBadge>
        <StatusBadge v-else :tone="tomorrowBadgeOf(row).tone">{{ tomorrowBadgeOf(row).words }}</StatusBadge>
      </template>
      <template #forecast="{ row: { version } }">
        <StatusBadge v-if="version?.isSynthetic" tone="notLive">{{ schedules('synthetic') }}</StatusBadge>
        <template v-else>{{ version ? forecastNameOf(version) : '–' }}</template>
      </template>
      <template #review="{ row }">
        <button
          type="button"
          class="small"
          :aria-label="t(row.version ? 'reviewOf' : 'planOf', { site: row.site.name })"
          @click="review(row)"
        >
          {{ t(row.version ? 'review' : 'plan') }}
        </button>
      </template>
    </DataTable>
    <ApproveAllDialog
      v-if="approving"
      :versions="approving"
      @approved="$emit('approved')"
      @close="approving = undefined"
    />
  </PanelCard>
</template>
