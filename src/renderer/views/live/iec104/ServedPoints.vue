<script setup lang="ts">
import { computed } from 'vue';
import { orderName } from '../../../../engine/common/orderNames.ts';
import { shownAddress } from '../../../../engine/common/typed/objectAddress.ts';
import type { StationView } from '../../../../main/service/station/operations.ts';
import type { StationStatus } from '../../../../main/service/station/siteStation.ts';
import { DataTable, NoticeBar, StatusBadge, type Column } from '../../../components/index.ts';
import { formatNumber, formatWithUnit } from '../../../format.ts';
import { say } from '../../../i18n.ts';
import { common } from '../../../locales/common.ts';
import { t } from '../../../locales/iec104.ts';
import { t as live } from '../../../locales/live.ts';

type Served = StationView['settings']['points'][number] & StationStatus['points'][number];

const props = defineProps<{ points: StationView['settings']['points']; status: StationStatus }>();

const rows = computed(() =>
  props.status.points.length === props.points.length
    ? props.points.map((point, at): Served => ({ ...point, ...props.status.points[at] }))
    : [],
);

function valueOf({ channel, value }: Served): string {
  const [quantity] = channel.toLowerCase().split(':');
  if (quantity === 'on') return common(value ? 'on' : 'off');
  if (quantity === 'kw' || quantity === 'kvar') return formatWithUnit(value, quantity === 'kw' ? 'kW' : 'kvar', 1);
  return formatNumber(value);
}

const columns = computed<Column<Served>[]>(() => [
  { label: t('setPoint'), text: ({ channel }) => say(orderName(channel)) },
  { label: t('address'), text: ({ address }) => shownAddress(address), sortBy: ({ address }) => address },
  { label: t('sent'), numeric: true, text: valueOf },
  { key: 'quality', label: live('quality'), sortBy: ({ isInvalid }) => Number(!isInvalid) },
]);
</script>

<template>
  <NoticeBar v-if="status.invalid" tone="warning" :title="t('markedInvalid')">
    {{ t(status.invalid === 'unreadable' ? 'unreadableRecords' : status.invalid) }}
  </NoticeBar>
  <DataTable :caption="t('served')" :columns :rows :max-height="300">
    <template #quality="{ row }">
      <template v-if="!row.isInvalid">{{ t('valid') }}</template>
      <StatusBadge v-else tone="warning">{{ t(status.invalid ? 'invalid' : 'notInPlan') }}</StatusBadge>
    </template>
  </DataTable>
</template>
