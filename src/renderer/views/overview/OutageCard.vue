<script setup lang="ts">
import { computed, useId } from 'vue';
import type { DeviceOut } from '../../../main/service/outages/devicesOut.ts';
import { PanelCard } from '../../components/index.ts';
import OutageText from '../../components/outages/OutageText.vue';
import { t } from '../../locales/outages.ts';

const props = defineProps<{ out: DeviceOut[] }>();
defineEmits<{ return: [device: string] }>();
const id = useId();

/** What the meters have found is with the doubts, where it can be answered. */
const taken = computed(() => props.out.filter(({ cause }) => cause === 'outage' || cause === 'pin'));
</script>

<template>
  <PanelCard v-if="taken.length" :title="t('title')">
    <ul class="plain-list">
      <li v-for="(one, at) in taken" :key="one.device" class="row">
        <OutageText :id="`${id}-${at}`" :out="one" />
        <button
          v-if="one.cause === 'outage'"
          type="button"
          class="push"
          :aria-describedby="`${id}-${at}`"
          @click="$emit('return', one.device)"
        >
          {{ t('returnMenu') }}
        </button>
      </li>
    </ul>
  </PanelCard>
</template>
