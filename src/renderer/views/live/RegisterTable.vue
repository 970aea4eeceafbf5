<script setup lang="ts">
import { computed, ref } from 'vue';
import { findChannel, type SiteChannel } from '../../../engine/measurements/channels.ts';
import type { OutputOf } from '../../../main/service/protocol.ts';
import type { Register } from '../../../main/telemetry/modbus/registers.ts';
import { AppIcon, DataTable, FormField, StatusBadge, type Column } from '../../components/index.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/modbus.ts';
import { formatValue, nameOfLabel, signOf } from './channels.ts';
import RegisterOptions from './RegisterOptions.vue';

const FIELDS = ['channel', 'unitId', 'function', 'address', 'type', 'wordOrder', 'scale', 'unit'] as const;
const TYPES = ['int16', 'uint16', 'int32', 'uint32', 'int64', 'uint64', 'float32', 'float64'] as const;
const NOTED_FIELDS = ['channel', 'sum', 'scaleFactorAddress', 'notAvailable', 'notAvailableIsZero'] as const;

const props = defineProps<{
  registers: Register[];
  channels: SiteChannel[];
  readings?: OutputOf<'live.testLink'>;
  faultOf: (index: number, field: keyof Register) => string | undefined;
}>();
const emit = defineEmits<{ choose: [index: number]; remove: [index: number] }>();
/** The row whose further options are open. */
const opened = ref<number>();

const columns = computed<Column<Register>[]>(() => [
  ...FIELDS.map((key) => ({ key, label: t(key), sortBy: key === 'channel' ? nameAt : undefined })),
  { key: 'options', label: t('options') },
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
  error: props.faultOf(index, field),
});

const nameAt = (register: Register): string => nameOfLabel(props.channels, register.channel);

function notesOf({ sum, scaleFactorAddress: address, notAvailable, notAvailableIsZero }: Register): string[] {
  return [
    ...(sum ? [t('part')] : []),
    ...(address === undefined ? [] : [t('factorAt', { address })]),
    ...(notAvailable ? [t('markersAre', { markers: notAvailable.join(' ') || t('noneMarkers') })] : []),
    ...(notAvailableIsZero ? [t('isZero')] : []),
  ];
}

const setOptions = (register: Register, options: Partial<Register>): void => void Object.assign(register, options);

function setFunction(register: Register, code: Register['function']): void {
  register.function = code;
  if (code <= 2) register.scaleFactorAddress = register.notAvailable = register.notAvailableIsZero = undefined;
}

function readingOf(register: Register, index: number): string {
  const channel = channelOf(register);
  const { raw = null, value, flag, exponent, countsAsZero } = props.readings?.[index] ?? {};
  if (channel && countsAsZero) return `${t('notAvailable')} → ${formatValue(channel, value)}`;
  const result =
    flag === 'notAvailable'
      ? t('notAvailable')
      : channel && !flag && raw !== null
        ? formatValue(channel, value)
        : t('noAnswer');
  if (raw === null) return result;
  const shown = Number.isSafeInteger(raw) ? raw : Number(raw.toPrecision(6));
  return `${shown}${exponent === undefined || flag === 'notAvailable' ? '' : ` × 10^${exponent}`} → ${result}`;
}

function totalOf(register: Register, index: number): string | undefined {
  const [channel, total] = [channelOf(register), props.readings?.[index]?.total];
  if (!channel || total === undefined) return undefined;
  return t('total', { value: total === null ? t('noAnswer') : formatValue(channel, total) });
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
        @click="emit('choose', index)"
      >
        {{ nameAt(row) }}<AppIcon name="edit" />
      </button>
      <p v-for="note in notesOf(row)" :key="note" class="muted small-print">{{ note }}</p>
      <template v-for="field in NOTED_FIELDS" :key="field">
        <p v-if="faultOf(index, field)" class="error alarm-text">{{ faultOf(index, field) }}</p>
      </template>
    </template>
    <template #unitId="{ row, index }">
      <FormField v-model="row.unitId" v-bind="cell('unitId', index)" required :whole="[0, 255]" />
    </template>
    <template #function="{ row, index }">
      <FormField
        v-bind="cell('function', index)"
        :model-value="row.function"
        :options="options.function"
        @update:model-value="$event && setFunction(row, $event)"
      />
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
    <template #options="{ row, index }">
      <button
        v-if="row.function > 2"
        type="button"
        class="quiet small"
        aria-haspopup="dialog"
        :aria-label="labelOf(t('options'), index)"
        @click="opened = index"
      >
        <AppIcon name="edit" />
      </button>
    </template>
    <template #reading="{ row, index }">
      <StatusBadge v-if="readings?.[index]" :tone="readings[index].isPossible ? 'normal' : 'warning'">{{
        readingOf(row, index)
      }}</StatusBadge>
      <p v-if="totalOf(row, index)" class="muted small-print">{{ totalOf(row, index) }}</p>
    </template>
    <template #remove="{ index }">
      <button
        type="button"
        class="quiet small"
        :aria-label="labelOf(common('remove'), index)"
        @click="emit('remove', index)"
      >
        <AppIcon name="close" />
      </button>
    </template>
  </DataTable>
  <Teleport v-if="opened !== undefined" to="body">
    <RegisterOptions
      :title="t('optionsOf', { number: opened + 1, name: nameAt(registers[opened]) })"
      :register="registers[opened]"
      @apply="setOptions(registers[opened], $event)"
      @close="opened = undefined"
    />
  </Teleport>
</template>

<style scoped>
.channel {
  justify-content: space-between;
  width: 100%;
}

.small-print {
  font-size: 12px;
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
