<script setup lang="ts">
import { ref } from 'vue';
import type { AlarmRow } from '../../../engine/alarms/attention.ts';
import type { Alarm } from '../../../main/store/alarms.ts';
import { useAction } from '../../client/useAction.ts';
import { say } from '../../i18n.ts';
import { t } from '../../locales/alarms.ts';
import { useConfirmation, usePreferences } from '../../stores/index.ts';
import { ModalDialog, SignatureFields } from '../index.ts';
import EpisodeCount from './EpisodeCount.vue';

const props = defineProps<{ rows: AlarmRow<Alarm>[] }>();
const emit = defineEmits<{ close: [] }>();

const preferences = usePreferences();
const confirmation = useConfirmation();
const acknowledging = useAction('alarms.acknowledge');
const note = ref('');

async function acknowledge(): Promise<void> {
  const alarmIds = props.rows.flatMap(({ episodes }) => episodes.map(({ id }) => id));
  if (!(await acknowledging.run({ alarmIds, operator: preferences.operator, note: note.value }))) return;
  confirmation.show(t('acknowledged', { count: props.rows.length }));
  emit('close');
}
</script>

<template>
  <ModalDialog
    :title="t('acknowledgeTitle', { count: rows.length })"
    :confirm="t('acknowledge')"
    :disabled="acknowledging.isRunning"
    :error="acknowledging.error"
    @close="emit('close')"
    @submit="acknowledge"
  >
    <ul class="plain-list">
      <li v-for="row in rows" :key="row.alarm.id">{{ say(row.alarm.message) }} <EpisodeCount :row /></li>
    </ul>
    <p class="muted">{{ t('acknowledgeEffect') }}</p>
    <SignatureFields v-model="note" />
  </ModalDialog>
</template>
