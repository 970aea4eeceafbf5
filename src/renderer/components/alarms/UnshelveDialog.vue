<script setup lang="ts">
import { ref } from 'vue';
import type { Alarm } from '../../../main/store/alarms.ts';
import { useAction } from '../../client/useAction.ts';
import { say } from '../../i18n.ts';
import { t } from '../../locales/alarms.ts';
import { useConfirmation, usePreferences } from '../../stores/index.ts';
import { ModalDialog, SignatureFields } from '../index.ts';

const props = defineProps<{ alarm: Alarm }>();
const emit = defineEmits<{ close: [] }>();

const note = ref('');
const unshelving = useAction('alarms.unshelve');
const preferences = usePreferences();
const confirmation = useConfirmation();

async function unshelve(): Promise<void> {
  if (!(await unshelving.run({ alarmId: props.alarm.id, operator: preferences.operator, note: note.value }))) return;
  confirmation.show(t('unshelvedDone'));
  emit('close');
}
</script>

<template>
  <ModalDialog
    :title="t('unshelveTitle')"
    :confirm="t('unshelve')"
    :disabled="unshelving.isRunning"
    :error="unshelving.error"
    @close="emit('close')"
    @submit="unshelve"
  >
    <p>{{ say(alarm.message) }}</p>
    <SignatureFields v-model="note" />
  </ModalDialog>
</template>
