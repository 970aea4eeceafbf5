<script setup lang="ts">
import { ref } from 'vue';
import { useRouter } from 'vue-router';
import { valueAt } from '../../../engine/site/fault.ts';
import type { FieldQuery } from '../../../engine/site/queries/query.ts';
import { useAction } from '../../client/useAction.ts';
import { ModalDialog, SignatureFields } from '../../components/index.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/sites.ts';
import { usePreferences } from '../../stores/index.ts';
import { useDraft } from './draft.ts';
import { withValue } from './paths.ts';
import QueryList from './QueryList.vue';
import { DEFAULT_FEED_IN, FEED_IN } from './tariffForms.ts';

defineProps<{ queries: FieldQuery[]; isChecking: boolean }>();
defineEmits<{ close: [] }>();

const router = useRouter();
const draft = useDraft();
const preferences = usePreferences();
const saving = useAction('sites.save');
const note = ref('');

async function save(): Promise<void> {
  const { siteId, version: baseVersion } = draft.base ?? {};
  const { operator } = preferences;
  const site = withValue(draft.site, FEED_IN.path, valueAt(draft.site, FEED_IN.path) ?? DEFAULT_FEED_IN);
  const saved = await saving.run({ site, siteId, baseVersion, operator, note: note.value });
  if (!saved) return;
  preferences.siteId = saved.id;
  const closing = draft.close();
  draft.lastSaved = saved;
  await Promise.all([closing, router.push('/sites')]);
}
</script>

<template>
  <ModalDialog
    :title="t('saveTitle', { name: draft.name })"
    :confirm="common('save')"
    :disabled="saving.isRunning || isChecking"
    :error="saving.error"
    @close="$emit('close')"
    @submit="save"
  >
    <p v-if="draft.base">{{ t('saveEffect', { version: draft.base.version + 1 }) }}</p>
    <QueryList :site="draft.site" :queries @use="draft.useLikely" />
    <p v-if="queries.length" class="muted">{{ t('queriesAdvice') }}</p>
    <SignatureFields v-model="note" note-type="textarea" />
  </ModalDialog>
</template>
