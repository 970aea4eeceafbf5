<script setup lang="ts">
import { ref } from 'vue';
import { useRouter } from 'vue-router';
import { useAction } from '../../client/useAction.ts';
import ErrorState from '../../components/ErrorState.vue';
import FormField from '../../components/FormField.vue';
import ModalDialog from '../../components/ModalDialog.vue';
import OperatorField from '../../components/OperatorField.vue';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/sites.ts';
import { usePreferences } from '../../stores/preferences.ts';
import { useDraft } from './draft.ts';

defineEmits<{ close: [] }>();

const router = useRouter();
const draft = useDraft();
const preferences = usePreferences();
const saving = useAction('sites.save');
const note = ref('');

async function save(): Promise<void> {
  const { id: siteId, version: baseVersion } = draft.base?.summary ?? {};
  const { operator } = preferences;
  const saved = await saving.run({ site: draft.site, siteId, baseVersion, operator, note: note.value });
  if (!saved) return;
  preferences.siteId = saved.id;
  draft.open();
  draft.lastSaved = saved;
  await router.push('/sites');
}
</script>

<template>
  <ModalDialog :title="t('saveTitle', { name: draft.name })" @close="$emit('close')" @submit="save">
    <p v-if="draft.base">{{ t('saveEffect', { version: draft.base.summary.version + 1 }) }}</p>
    <OperatorField />
    <FormField v-model="note" type="textarea" :label="common('note')" maxlength="2000" />
    <ErrorState :error="saving.error" />
    <template #actions>
      <button type="submit" class="primary" :disabled="saving.isRunning">{{ common('save') }}</button>
    </template>
  </ModalDialog>
</template>
