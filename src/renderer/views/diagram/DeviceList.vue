<script setup lang="ts">
import { computed } from 'vue';
import type { Period } from '../../../engine/dispatch/schedule.ts';
import { DataTable, type Column } from '../../components/index.ts';
import type { Device } from '../../../engine/devices/kind.ts';
import { formatNumber } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/diagram.ts';
import type { Selection } from './marks.ts';

const props = defineProps<{ devices: Device[]; period?: Period }>();
const emit = defineEmits<{ go: [to: Selection] }>();

const columns = computed<Column<Device>[]>(() => {
  const setPoints = props.period?.devices ?? {};
  return [
    { label: common('device'), text: ({ id }) => id },
    { label: common('bus'), numeric: true, text: ({ bus }) => bus },
    { label: 'kW', numeric: true, text: ({ id, hasKw }) => (hasKw ? formatNumber(setPoints[id]?.kw) : '') },
    { label: 'kvar', numeric: true, text: ({ id, hasKvar }) => (hasKvar ? formatNumber(setPoints[id]?.kvar) : '') },
  ];
});
</script>

<template>
  <DataTable
    v-if="devices.length"
    :caption="t('devices')"
    :columns
    :rows="devices"
    :page-size="40"
    @pick="emit('go', { busId: $event.bus, deviceId: $event.id })"
  />
</template>
