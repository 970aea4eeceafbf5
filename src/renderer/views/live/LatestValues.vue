<script setup lang="ts">
import { computed, ref } from 'vue';
import type { Doubts } from '../../../main/service/live/presentState.ts';
import type { ChannelStatus, LiveStatus } from '../../../main/service/live/status.ts';
import { DataTable, FormField, PanelCard, StatusBadge, type Column } from '../../components/index.ts';
import { formatAge } from '../../format.ts';
import { t } from '../../locales/live.ts';
import { t as meters } from '../../locales/meters.ts';
import { useClock } from '../../stores/index.ts';
import { channelsInUse, formatValue, nameOf } from './channels.ts';
import FileUnderWay from './FileUnderWay.vue';
import { channelFinder } from './findChannels.ts';
import TypedValuesDialog from './TypedValuesDialog.vue';
import { useChannels } from './useChannels.ts';

/** With more, the list gets a search. */
const MOST_SCROLLED = 50;

const props = defineProps<{ status: LiveStatus; doubts?: Doubts }>();

const clock = useClock();
const channels = useChannels();
const isTyping = ref(false);
const query = ref('');

const verdicts = computed(
  () => new Map(props.doubts?.meters.map(({ channel, verdict }) => [channel, verdict ?? ('suspect' as const)])),
);
const inUse = computed(() => channelsInUse(props.status.channels));
const isAmiss = ({ label, last, isStale, isChargeFrozen }: ChannelStatus): boolean =>
  verdicts.value.has(label) ||
  isChargeFrozen ||
  (last ? isStale || last.quality !== 'good' : isStale && props.status.isRunning);
const isSearchable = computed(() => inUse.value.length > MOST_SCROLLED);
// Over the site's channels, which stay the same while values come in.
const find = computed(() => channelFinder(channels.value));
const ranks = computed(() =>
  isSearchable.value && query.value.trim()
    ? new Map(find.value(query.value).map(({ label }, rank) => [label, rank]))
    : undefined,
);
/** What is amiss comes first, so that it is seen among hundreds. In a search, the best match does. */
const rows = computed(() => {
  const found = ranks.value;
  if (!found) return inUse.value.toSorted((a, b) => Number(isAmiss(b)) - Number(isAmiss(a)));
  return inUse.value
    .filter(({ label }) => found.has(label))
    .sort((a, b) => (found.get(a.label) ?? 0) - (found.get(b.label) ?? 0));
});

const ageOf = ({ last }: ChannelStatus): string =>
  last ? formatAge(Math.min(last.timeMs + last.spanMs, clock.nowMs), clock.nowMs) : '';

const columns = computed<Column<ChannelStatus>[]>(() => [
  { label: t('channel'), text: nameOf },
  { label: t('value'), numeric: true, text: (row) => formatValue(row, row.last?.value) },
  { label: t('age'), text: ageOf, sortBy: ({ last }) => last && -(last.timeMs + last.spanMs) },
  { label: t('source'), text: ({ last }) => (last ? t(last.source) : '') },
  { key: 'quality', label: t('quality'), sortBy: (row) => (isAmiss(row) ? 0 : row.last && 1) },
]);
</script>

<template>
  <PanelCard :title="t('latest')">
    <template #actions>
      <FormField
        v-if="isSearchable"
        v-model="query"
        type="search"
        :label="t('searchLatest')"
        hide-label
        :placeholder="t('searchLatest')"
        autocomplete="off"
      />
      <button type="button" class="small" @click="isTyping = true">{{ t('typeValues') }}</button>
    </template>
    <FileUnderWay />
    <DataTable :caption="t('latest')" :columns :rows :max-height="230" :empty="ranks && meters('noMatch')">
      <template #quality="{ row }">
        <StatusBadge v-if="row.last && row.last.quality !== 'good'" tone="warning">{{
          t(row.last.quality)
        }}</StatusBadge>
        <StatusBadge v-else-if="row.isStale && (row.last || status.isRunning)" tone="warning">{{
          t('stale')
        }}</StatusBadge>
        <StatusBadge v-else-if="row.isChargeFrozen" tone="warning">{{ t('frozen') }}</StatusBadge>
        <StatusBadge
          v-else-if="verdicts.has(row.label)"
          :tone="verdicts.get(row.label) === 'trust' ? 'info' : 'warning'"
          >{{ meters(verdicts.get(row.label) ?? 'suspect') }}</StatusBadge
        >
        <template v-else-if="row.last">{{ t('good') }}</template>
        <span v-else class="muted">{{ t(row.quantity === 'profile' || !row.isBasic ? 'noneYet' : 'fromPlan') }}</span>
      </template>
    </DataTable>
    <TypedValuesDialog v-if="isTyping" :offered="inUse" @close="isTyping = false" />
  </PanelCard>
</template>
