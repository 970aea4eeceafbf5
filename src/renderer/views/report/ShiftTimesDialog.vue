<script setup lang="ts">
import { ref } from 'vue';
import { MOST_SHIFTS } from '../../../engine/common/shifts.ts';
import { useAction } from '../../client/useAction.ts';
import { FormField, ModalDialog, OperatorField } from '../../components/index.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/report.ts';
import { useConfirmation, usePreferences, useSites } from '../../stores/index.ts';

const props = defineProps<{ starts: string[] }>();
const emit = defineEmits<{ close: []; saved: [] }>();

const sites = useSites();
const preferences = usePreferences();
const confirmation = useConfirmation();
const saving = useAction('shifts.setStarts');
let lastKey = 0;
const rowOf = (time: string) => ({ key: ++lastKey, time });
const rows = ref(props.starts.map(rowOf));

async function save(): Promise<void> {
  const starts = rows.value.map(({ time }) => time);
  if (!(await saving.run({ siteId: sites.id, starts, operator: preferences.operator }))) return;
  confirmation.show(t('timesSaved'));
  emit('saved');
  emit('close');
}
</script>

<template>
  <ModalDialog
    :title="t('timesTitle')"
    :confirm="common('save')"
    :disabled="saving.isRunning"
    :error="saving.error"
    @close="emit('close')"
    @submit="save"
  >
    <p class="muted">{{ t('timesHint') }}</p>
    <div v-for="(row, at) in rows" :key="row.key" class="row fields">
      <FormField v-model="row.time" type="time" :label="t('startOf', { number: at + 1 })" required />
      <button v-if="rows.length > 1" type="button" class="quiet" @click="rows.splice(at, 1)">
        {{ t('removeShift', { number: at + 1 }) }}
      </button>
    </div>
    <p v-if="rows.length < MOST_SHIFTS">
      <button type="button" @click="rows.push(rowOf(''))">{{ t('addShift') }}</button>
    </p>
    <OperatorField />
  </ModalDialog>
</template>
