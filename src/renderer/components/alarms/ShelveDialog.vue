<script setup lang="ts">
import { computed, ref } from 'vue';
import { MINUTE_MS } from '../../../engine/common/time.ts';
import type { Alarm } from '../../../main/store/alarms.ts';
import { useAction } from '../../client/useAction.ts';
import { formatDateTime } from '../../format.ts';
import { say } from '../../i18n.ts';
import { t } from '../../locales/alarms.ts';
import { useClock, useConfirmation, usePreferences } from '../../stores/index.ts';
import { FormField, ModalDialog, OperatorField } from '../index.ts';
import { formatLength } from './wording.ts';

const props = defineProps<{ alarm: Alarm }>();
const emit = defineEmits<{ close: [] }>();

const CHOICES_HOURS = [0.5, 1, 2, 4, 8, 12, 24, 72, 168];

const clock = useClock();
const preferences = usePreferences();
const confirmation = useConfirmation();
const shelving = useAction('alarms.shelve');
const minutes = ref(120);
const reason = ref('');
const options = computed(() =>
  CHOICES_HOURS.map((hours) => ({ value: 60 * hours, label: formatLength(60 * hours * MINUTE_MS) })),
);

async function shelve(): Promise<void> {
  const { operator } = preferences;
  if (!(await shelving.run({ alarmId: props.alarm.id, minutes: minutes.value, operator, reason: reason.value })))
    return;
  confirmation.show(t('shelvedDone'));
  emit('close');
}
</script>

<template>
  <ModalDialog
    :title="t('shelveTitle')"
    :confirm="t('shelve')"
    :disabled="shelving.isRunning"
    :error="shelving.error"
    @close="emit('close')"
    @submit="shelve"
  >
    <p>{{ say(alarm.message) }}</p>
    <FormField v-model="minutes" :label="t('shelveFor')" :options />
    <p class="muted">{{ t('shelveEffect', { time: formatDateTime(clock.nowMs + minutes * MINUTE_MS) }) }}</p>
    <FormField v-model="reason" :label="t('reason')" required maxlength="2000" pattern=".*\S.*" />
    <OperatorField />
  </ModalDialog>
</template>
