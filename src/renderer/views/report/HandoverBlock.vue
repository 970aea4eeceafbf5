<script setup lang="ts">
import { computed } from 'vue';
import type { Span } from '../../../engine/common/time.ts';
import type { ShiftRecord } from '../../../main/service/shifts/shifts.ts';
import { useAction } from '../../client/useAction.ts';
import HandoverNotes from '../../components/handover/HandoverNotes.vue';
import { formatShift } from '../../components/handover/wording.ts';
import { ErrorState, FormField, OperatorField, PanelCard } from '../../components/index.ts';
import { t } from '../../locales/report.ts';
import { useConfirmation, usePreferences, useSites } from '../../stores/index.ts';
import { useDraft } from './useDraft.ts';

const props = defineProps<{ span: Span; record?: ShiftRecord; hasBegun: boolean }>();

const sites = useSites();
const preferences = usePreferences();
const confirmation = useConfirmation();
const signing = useAction('handover.sign');
const draft = useDraft(sites.id);

const shift = computed(() => draft.value.shift ?? props.span);
const isForShown = computed(() => shift.value.fromMs === props.span.fromMs && shift.value.toMs === props.span.toMs);
const note = computed({
  get: () => draft.value.note,
  set: (words) => (draft.value = { note: words, shift: words ? shift.value : undefined }),
});

async function sign(): Promise<void> {
  const { operator } = preferences;
  if (!(await signing.run({ siteId: sites.id, shift: shift.value, operator, note: note.value }))) return;
  note.value = '';
  confirmation.show(t('signed'));
}
</script>

<template>
  <PanelCard :title="t('handover')">
    <template v-if="record?.notesReceived.length">
      <h3>{{ t('received') }}</h3>
      <HandoverNotes :notes="record.notesReceived" />
      <h3>{{ t('ofThisShift') }}</h3>
    </template>
    <HandoverNotes v-if="record?.notes.length" :notes="record.notes" />
    <p v-else-if="record" class="muted">{{ t('noNote') }}</p>
    <form v-if="hasBegun" class="stack no-print" @submit.prevent="sign">
      <FormField
        v-model="note"
        type="textarea"
        :label="t('newNote')"
        :hint="t('noteHint', { shift: formatShift(shift) })"
        maxlength="10000"
      />
      <div class="row fields">
        <OperatorField />
        <button :disabled="signing.isRunning || !note.trim()">{{ t('sign') }}</button>
        <button v-if="!isForShown" type="button" class="quiet" @click="draft = { note, shift: span }">
          {{ t('moveNote') }}
        </button>
      </div>
      <ErrorState :error="signing.error" />
    </form>
    <div class="on-paper">
      <template v-if="note && isForShown">
        <h3>{{ t('unsigned') }}</h3>
        <p class="unsigned">{{ note }}</p>
      </template>
      <div class="columns">
        <p class="signature">
          <span class="muted">{{ t('handedOver') }}</span> {{ record?.notes.at(-1)?.operator }}
        </p>
        <p class="signature muted">{{ t('takenOver') }}</p>
      </div>
    </div>
  </PanelCard>
</template>

<style scoped>
.unsigned {
  white-space: pre-wrap;
}

.signature {
  padding-block: 16px 2px;
  border-bottom: 1px solid var(--border-strong);
}

@media screen {
  .on-paper {
    display: none;
  }
}
</style>
