<script setup lang="ts">
import { computed } from 'vue';
import type { Device } from '../../../engine/devices/kind.ts';
import type { DeviceType } from '../../../engine/site/form.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/forms.ts';

const { devices } = defineProps<{ devices: Device[] }>();
/** Undefined for all kinds. */
const kind = defineModel<DeviceType>();

const kinds = computed(() => Map.groupBy(devices, ({ type }) => type));
</script>

<template>
  <div v-if="kinds.size > 1" class="row no-print" role="group" :aria-label="t('kind')">
    <button type="button" class="small" :aria-pressed="!kind" @click="kind = undefined">
      {{ t('allKinds') }} ({{ devices.length }})
    </button>
    <button
      v-for="[type, { length }] in kinds"
      :key="type"
      type="button"
      class="small"
      :aria-pressed="kind === type"
      @click="kind = type"
    >
      {{ common(type) }} ({{ length }})
    </button>
  </div>
</template>

<style scoped>
[aria-pressed='true'] {
  border-color: var(--accent);
  font-weight: 600;
}
</style>
