<script setup lang="ts">
import { computed, ref } from 'vue';
import type { ScheduleSummary } from '../../../main/store/schedules.ts';
import { useAction } from '../../client/useAction.ts';
import { formatDay, formatWithUnit } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/schedules.ts';
import { useConfirmation } from '../../stores/confirmation.ts';
import { usePreferences } from '../../stores/preferences.ts';
import ErrorState from '../ErrorState.vue';
import FormField from '../FormField.vue';
import ModalDialog from '../ModalDialog.vue';
import OperatorField from '../OperatorField.vue';
import ScheduleBadges from './ScheduleBadges.vue';
import { nameOf } from './wording.ts';

const props = defineProps<{ summary: ScheduleSummary; verdict: 'approve' | 'reject' }>();
const emit = defineEmits<{ close: [] }>();

const preferences = usePreferences();
const confirmation = useConfirmation();
const approve = useAction('schedules.approve');
const reject = useAction('schedules.reject');
const note = ref('');
const acceptViolations = ref(false);
const acceptStale = ref(false);
const isApproval = computed(() => props.verdict === 'approve');

async function decide(): Promise<void> {
  const signed = { scheduleId: props.summary.id, operator: preferences.operator, note: note.value };
  const decided = await (isApproval.value
    ? approve.run({ ...signed, acceptViolations: acceptViolations.value, acceptStale: acceptStale.value })
    : reject.run(signed));
  if (!decided) return;
  confirmation.show(t(isApproval.value ? 'nowActive' : 'nowRejected', { name: nameOf(decided) }));
  emit('close');
}
</script>

<template>
  <ModalDialog
    :title="t(`${verdict}Title`, { name: nameOf(summary), day: formatDay(summary.day) })"
    @close="emit('close')"
    @submit="decide"
  >
    <p class="row">
      {{ t('dayCost') }} <strong>{{ formatWithUnit(summary.dayCost, summary.currency, 2) }}</strong>
      <ScheduleBadges :summary />
    </p>
    <p class="muted">{{ t(`${verdict}Effect`) }}</p>
    <OperatorField />
    <FormField v-model="note" :label="common('note')" maxlength="2000" />
    <template v-if="isApproval">
      <FormField
        v-if="summary.status === 'violated'"
        v-model="acceptViolations"
        type="checkbox"
        :label="t('acceptViolations')"
        required
      />
      <FormField
        v-if="summary.staleReasons.length"
        v-model="acceptStale"
        type="checkbox"
        :label="t('acceptStale')"
        required
      />
    </template>
    <ErrorState :error="approve.error ?? reject.error" />
    <template #actions>
      <button class="primary" :disabled="approve.isRunning || reject.isRunning">{{ t(verdict) }}</button>
    </template>
  </ModalDialog>
</template>
