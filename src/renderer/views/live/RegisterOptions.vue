<script setup lang="ts">
import { computed, ref } from 'vue';
import { halfWidth } from '../../../engine/common/typed/characters.ts';
import type { Register } from '../../../main/telemetry/modbus/registers.ts';
import { FormField, ModalDialog } from '../../components/index.ts';
import { t } from '../../locales/modbus.ts';

const props = defineProps<{ title: string; register: Register }>();
const emit = defineEmits<{
  apply: [options: Pick<Register, 'scaleFactorAddress' | 'notAvailable' | 'notAvailableIsZero'>];
  close: [];
}>();

const { notAvailable, type } = props.register;
const scaleFactorAddress = ref(props.register.scaleFactorAddress);
const markers = ref<'usual' | 'none' | 'own'>(!notAvailable ? 'usual' : notAvailable.length ? 'own' : 'none');
const isZero = ref(props.register.notAvailableIsZero ?? false);
const typed = ref(notAvailable?.join(' ') ?? '');

const digits = Number(type.slice(-2)) / 4;
const usual = type.startsWith('float')
  ? 'NaN'
  : `0x${type.startsWith('u') ? 'F'.repeat(digits) : '8'.padEnd(digits, '0')}`;
const choices = computed(() =>
  (['usual', 'none', 'own'] as const).map((value) => ({ value, label: t(`${value}Markers`, { marker: usual }) })),
);

function apply(): void {
  const own = halfWidth(typed.value)
    .split(/[\s,;、]+/)
    .filter(Boolean);
  emit('apply', {
    scaleFactorAddress: scaleFactorAddress.value,
    notAvailable: { usual: undefined, none: [], own }[markers.value],
    notAvailableIsZero: isZero.value || undefined,
  });
  emit('close');
}
</script>

<template>
  <ModalDialog :title :confirm="t('apply')" @close="emit('close')" @submit="apply">
    <FormField
      v-model="scaleFactorAddress"
      :label="t('scaleFactorAddress')"
      :hint="t('scaleFactorHint')"
      :whole="[0, 65535]"
    />
    <FormField v-model="markers" :label="t('markers')" :options="choices" />
    <FormField
      v-if="markers === 'own'"
      v-model="typed"
      :label="t('markerList')"
      :hint="t('markerHint')"
      required
      maxlength="200"
    />
    <FormField v-model="isZero" type="checkbox" :label="t('isZero')" :hint="t('isZeroHint')" />
  </ModalDialog>
</template>
