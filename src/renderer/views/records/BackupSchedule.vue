<script setup lang="ts">
import { reactive, ref, watch } from 'vue';
import type { BackupSettings } from '../../../main/service/records/backups.ts';
import { useAction } from '../../client/useAction.ts';
import ErrorState from '../../components/ErrorState.vue';
import FormField from '../../components/FormField.vue';
import PanelCard from '../../components/PanelCard.vue';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/records.ts';

const props = defineProps<{ settings: BackupSettings }>();

const draft = reactive({ ...props.settings });
const configure = useAction('backups.configure');
const isSaved = ref(false);

watch(draft, () => (isSaved.value = false));

async function save(): Promise<void> {
  isSaved.value = Boolean(await configure.run({ ...draft }));
}
</script>

<template>
  <PanelCard :title="t('schedule')">
    <form class="stack" @submit.prevent="save">
      <div class="row fields">
        <FormField
          v-model="draft.everyHours"
          type="number"
          :label="t('every')"
          :unit="t('hours')"
          required
          min="1"
          max="720"
          step="1"
        />
        <FormField v-model="draft.keep" type="number" :label="t('keep')" required min="1" max="365" step="1" />
        <button>{{ common('save') }}</button>
        <span role="status" class="muted">{{ isSaved ? t('saved') : '' }}</span>
      </div>
      <ErrorState :error="configure.error" />
    </form>
  </PanelCard>
</template>
