<script setup lang="ts">
import { computed } from 'vue';
import { findChannel, type SiteChannel } from '../../../engine/measurements/channels.ts';
import type { OutputOf } from '../../../main/service/protocol.ts';
import type { Register } from '../../../main/telemetry/modbus/registers.ts';
import { faultAt } from '../../client/client.ts';
import { AppIcon, DataTable, FormField, StatusBadge, type Column } from '../../components/index.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/live.ts';
import { formatValue, nameOfLabel, signOf } from './channels.ts';

const FIELDS = ['channel', 'unitId', 'function', 'address', 'type', 'wordOrder', 'scale', 'unit'] as const;
const TYPES = ['int16', 'uint16', 'int32', 'uint32', 'float32', 'float64'] as const;

const props = defineProps<{ channels: SiteChannel[]; readings?: OutputOf<'live.testLink'>; error: unknown }>();
defineEmits<{ choose: [index: number] }>();
const registers = defineModel<Register[]>({ required: true });

const columns = computed<Column<Register>[]>(() => [
  ...FIELDS.map((key) => ({ key, label: t(key), sortBy: key === 'channel' ? nameAt : undefined })),
  { key: 'reading', label: t('reading') },
  { key: 'remove', label: common('remove') },
]);
const options = computed(() => ({
  function: ([1, 2, 3, 4] as const).map((value) => ({ value, label: t(`function${value}`) })),
  type: TYPES.map((value) => ({ value, label: value })),
  wordOrder: t.options('highFirst', 'lowFirst'),
}));

const channelOf = (register: Register): SiteChannel | undefined => findChannel(props.channels, register.channel);
const unitsOf = (register: Register) =>
  (channelOf(register)?.units ?? []).map((value) => ({ value, label: signOf(value) }));
const labelOf = (field: string, index: number): string => t('ofRegister', { field, number: index + 1 });

const cell = (field: (typeof FIELDS)[number], index: number) => ({
  label: labelOf(t(field), index),
  hideLabel: true,
  error: faultAt(props.error, 'registers', index, field),
});

const nameAt = (register: Register): string => nameOfLabel(props.channels, register.channel);

function readingOf(register: Register, index: number): string {
  const channel = channelOf(register);
  const { raw = null, value } = props.readings?.[index] ?? {};
  return raw === null || !channel ? t('noAnswer') : `${Number(raw.toPrecision(6))} → ${formatValue(channel, value)}`;
}
</script>

<template>
  <DataTable class="registers" :caption="t('registerMap')" :columns :rows="registers" :empty="t('noRegisters')">
    <template #channel="{ row, index }">
      <button
        type="button"
        class="channel"
        aria-haspopup="dialog"
        :aria-label="`${labelOf(t('channel'), index)}: ${nameAt(row)}`"
        @click="$emit('choose', index)"
      >
        {{ nameAt(row) }}<AppIcon name="edit" />
      </button>
      <p v-if="cell('channel', index).error" class="error alarm-text">{{ cell('channel', index).error }}</p>
    </template>
    <template #unitId="{ row, index }">
      <FormField v-model="row.unitId" v-bind="cell('unitId', index)" required :whole="[0, 255]" />
    </template>
    <template #function="{ row, index }">
      <FormField v-model="row.function" v-bind="cell('function', index)" :options="options.function" />
    </template>
    <template #address="{ row, index }">
      <FormField v-model="row.address" v-bind="cell('address', index)" required :whole="[0, 65535]" />
    </template>
    <template #type="{ row, index }">
      <FormField v-if="row.function > 2" v-model="row.type" v-bind="cell('type', index)" :options="options.type" />
    </template>
    <template #wordOrder="{ row, index }">
      <FormField
        v-if="row.function > 2 && !row.type.endsWith('16')"
        v-model="row.wordOrder"
        v-bind="cell('wordOrder', index)"
        :options="options.wordOrder"
      />
    </template>
    <template #scale="{ row, index }">
      <FormField v-model="row.scale" v-bind="cell('scale', index)" type="number" required />
    </template>
    <template #unit="{ row, index }">
      <FormField
        v-if="unitsOf(row).length"
        v-bind="cell('unit', index)"
        :model-value="row.unit ?? unitsOf(row)[0].value"
        :options="unitsOf(row)"
        @update:model-value="row.unit = $event"
      />
    </template>
    <template #reading="{ row, index }">
      <StatusBadge v-if="readings?.[index]" :tone="readings[index].isPossible ? 'normal' : 'warning'">{{
        readingOf(row, index)
      }}</StatusBadge>
    </template>
    <template #remove="{ index }">
      <button
        type="button"
        class="quiet small"
        :aria-label="labelOf(common('remove'), index)"
        @click="registers = registers.toSpliced(index, 1)"
      >
        <AppIcon name="close" />
      </button>
    </template>
  </DataTable>
</template>

<style scoped>
.channel {
  justify-content: space-between;
  width: 100%;
}

.registers :deep(input) {
  width: 72px;
}

.registers :deep(td) {
  padding-inline: 4px;
}

.registers :deep(.error) {
  white-space: normal;
}
</style>
