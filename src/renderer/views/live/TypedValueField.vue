<script setup lang="ts">
import { computed } from 'vue';
import type { SiteChannel } from '../../../engine/measurements/channels.ts';
import type { ChannelUnit } from '../../../engine/measurements/quantities.ts';
import { FormField } from '../../components/index.ts';
import { t } from '../../locales/live.ts';
import { nameOf, signOf, statesOf } from './channels.ts';

const VOLTAGE_UNITS = (['pu', 'kV', 'V'] as const).map((value) => ({ value, label: value }));

const props = defineProps<{ channel: SiteChannel; error?: string }>();
const value = defineModel<number>();
const unit = defineModel<ChannelUnit>('unit');

const choosesUnit = computed(() => props.channel.quantity === 'voltage');
const options = computed(() => {
  const states = statesOf(props.channel);
  return states && [{ value: undefined, label: '–' }, ...[1, 0].map((value) => ({ value, label: states[value] }))];
});
</script>

<template>
  <div class="typed" :class="{ 'with-unit': choosesUnit }">
    <FormField
      v-model="value"
      type="number"
      :label="nameOf(channel)"
      :unit="unit && !choosesUnit ? signOf(unit) : undefined"
      :options
      :takes-unit="choosesUnit ? unit : undefined"
      :error
    />
    <FormField
      v-if="choosesUnit"
      v-model="unit"
      :label="t('unit')"
      :aria-label="t('unitOf', { name: nameOf(channel) })"
      :options="VOLTAGE_UNITS"
    />
  </div>
</template>

<style scoped>
.with-unit {
  display: grid;
  grid-template-columns: minmax(0, 1fr) auto;
  align-items: start;
  gap: 4px;
}
</style>
