<script setup lang="ts">
import { computed, ref } from 'vue';
import { useAction } from '../../client/useAction.ts';
import { FormField, ModalDialog, NoticeBar, SignatureFields } from '../../components/index.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/records.ts';
import { usePreferences } from '../../stores/index.ts';

const { afterDays } = defineProps<{ afterDays: number | null; allowed: readonly [number, number] }>();
const emit = defineEmits<{ close: [] }>();

const USUAL_DAYS = 365;

const preferences = usePreferences();
const isOn = ref(afterDays !== null);
const days = ref<number | undefined>(afterDays ?? USUAL_DAYS);
const acceptLoss = ref(false);
const note = ref('');
const action = useAction('records.setThinning');

const losesMore = computed(() => isOn.value && (days.value ?? 0) < (afterDays ?? Infinity));

async function save(): Promise<void> {
  const change = { afterDays: isOn.value ? (days.value ?? null) : null, acceptLoss: acceptLoss.value };
  if (await action.run({ ...change, operator: preferences.operator, note: note.value })) emit('close');
}
</script>

<template>
  <ModalDialog :title="t('thinning')" :error="action.error" @close="emit('close')" @submit="save">
    <p>{{ t('thinningLead') }}</p>
    <FormField v-model="isOn" type="checkbox" :label="t('thinOld')" />
    <FormField v-if="isOn" v-model="days" :label="t('olderThan')" :unit="t('days')" required :whole="allowed" />
    <template v-if="losesMore">
      <NoticeBar tone="warning">{{ t('thinningWarning') }}</NoticeBar>
      <FormField v-model="acceptLoss" type="checkbox" :label="t('acceptLoss')" />
    </template>
    <SignatureFields v-model="note" />
    <template #actions>
      <button class="primary" :disabled="action.isRunning || (losesMore && !acceptLoss)">{{ common('save') }}</button>
    </template>
  </ModalDialog>
</template>
