<script setup lang="ts">
import { computed } from 'vue';
import { FormField } from '../../components/index.ts';
import { t } from '../../locales/replay.ts';
import { USUAL_GAMMA_PERCENT, type Study } from './study.ts';

const gammaPercent = defineModel<Study['gammaPercent']>('gammaPercent');
const data = defineModel<Study['data']>('data');

const sources = computed(() => t.options('stored', 'synthetic'));
const gammaError = computed(() => ((gammaPercent.value ?? -1) < 0 ? t('badGamma') : undefined));
</script>

<template>
  <FormField
    v-model="gammaPercent"
    type="number"
    min="0"
    :usual="USUAL_GAMMA_PERCENT"
    :label="t('gamma')"
    unit="%"
    :error="gammaError"
    style="width: 8em"
  />
  <FormField v-model="data" :label="t('data')" :options="sources" />
</template>
