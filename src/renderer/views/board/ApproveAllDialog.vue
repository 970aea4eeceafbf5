<script setup lang="ts">
import { ref } from 'vue';
import type { ScheduleSummary } from '../../../main/store/schedules.ts';
import { useAction } from '../../client/useAction.ts';
import { ModalDialog, SignatureFields } from '../../components/index.ts';
import { formatDay } from '../../format.ts';
import { t } from '../../locales/board.ts';
import { t as schedules } from '../../locales/schedules.ts';
import { useConfirmation, usePreferences } from '../../stores/index.ts';

const props = defineProps<{ versions: ScheduleSummary[] }>();
const emit = defineEmits<{ close: []; approved: [] }>();
const preferences = usePreferences();
const confirmation = useConfirmation();
const approving = useAction('schedules.approveAll');
const note = ref('');

async function approve(): Promise<void> {
  const scheduleIds = props.versions.map(({ id }) => id);
  if (!(await approving.run({ scheduleIds, operator: preferences.operator, note: note.value }))) return;
  confirmation.show(t('approved', { count: scheduleIds.length }));
  emit('approved');
  emit('close');
}
</script>

<template>
  <ModalDialog
    :title="t('approveTitle', { count: versions.length })"
    :confirm="schedules('approve')"
    :disabled="approving.isRunning"
    :error="approving.error"
    @close="emit('close')"
    @submit="approve"
  >
    <p v-for="[day, same] in Map.groupBy(versions, ({ day }) => day)" :key="day">
      <strong>{{ formatDay(day) }}</strong> ·
      <span translate="no">{{ same.map(({ siteName }) => siteName).join(' · ') }}</span>
    </p>
    <SignatureFields v-model="note" />
  </ModalDialog>
</template>
