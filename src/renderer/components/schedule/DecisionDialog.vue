<script setup lang="ts">
import { computed, ref } from 'vue';
import type { ScheduleSummary } from '../../../main/store/schedules.ts';
import { useAction } from '../../client/useAction.ts';
import { useQuery } from '../../client/useQuery.ts';
import { formatDay, formatWithUnit } from '../../format.ts';
import { t } from '../../locales/schedules.ts';
import { useConfirmation, useCursor, usePreferences } from '../../stores/index.ts';
import { ErrorState, FormField, ModalDialog, SignatureFields } from '../index.ts';
import ScheduleBadges from './ScheduleBadges.vue';
import WeighingLead from './WeighingLead.vue';
import { nameOf } from './wording.ts';

const props = defineProps<{ summary: ScheduleSummary; verdict: 'approve' | 'reject'; isWeighed?: boolean }>();
const emit = defineEmits<{ close: [] }>();

const preferences = usePreferences();
const confirmation = useConfirmation();
const approve = useAction('schedules.approve');
const reject = useAction('schedules.reject');
const note = ref('');
const acceptViolations = ref(false);
const acceptStale = ref(false);
const isApproval = computed(() => props.verdict === 'approve');
const cursor = useCursor();
const weighing = useQuery('schedules.weigh', () =>
  props.isWeighed && isApproval.value && props.summary.day >= cursor.today
    ? { scheduleId: props.summary.id }
    : undefined,
);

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
    :confirm="t(verdict)"
    :disabled="approve.isRunning || reject.isRunning"
    :error="approve.error ?? reject.error"
    @close="emit('close')"
    @submit="decide"
  >
    <WeighingLead v-if="weighing.data" :weighing="weighing.data" :schedule="summary" subject="approval" />
    <ErrorState :error="weighing.error" @retry="weighing.reload()" />
    <p class="row">
      {{ t('dayCost') }} <strong>{{ formatWithUnit(summary.dayCost, summary.currency, 2) }}</strong>
      <ScheduleBadges :summary />
    </p>
    <p class="muted">{{ t(`${verdict}Effect`) }}</p>
    <SignatureFields v-model="note" />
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
  </ModalDialog>
</template>
