<script setup lang="ts">
import { ref } from 'vue';
import type { SiteSummary } from '../../../main/store/sites.ts';
import { useAction } from '../../client/useAction.ts';
import ErrorState from '../../components/ErrorState.vue';
import FormField from '../../components/FormField.vue';
import ModalDialog from '../../components/ModalDialog.vue';
import OperatorField from '../../components/OperatorField.vue';
import { t } from '../../locales/approval.ts';
import { common } from '../../locales/common.ts';
import { usePreferences } from '../../stores/preferences.ts';

const props = defineProps<{ site: SiteSummary }>();

const preferences = usePreferences();
const switching = useAction('sites.setAutoApply');
const change = ref<{ isOn: boolean; note: string }>();

async function save(wanted: { isOn: boolean; note: string }): Promise<void> {
  await switching.run({ siteId: props.site.id, operator: preferences.operator, ...wanted });
  if (!switching.error) change.value = undefined;
}
</script>

<template>
  <span id="auto-apply" class="muted">{{ t(site.autoApply ? 'autoIsOn' : 'autoIsOff') }}</span>
  <button type="button" aria-describedby="auto-apply" @click="change = { isOn: !site.autoApply, note: '' }">
    {{ t('change') }}
  </button>
  <ModalDialog
    v-if="change"
    :title="t(change.isOn ? 'turnOn' : 'turnOff')"
    @close="change = undefined"
    @submit="save(change)"
  >
    <p>{{ t(change.isOn ? 'onEffect' : 'offEffect') }}</p>
    <OperatorField />
    <FormField v-model="change.note" :label="common('note')" maxlength="2000" />
    <ErrorState :error="switching.error" />
    <template #actions>
      <button class="primary" :disabled="switching.isRunning">{{ common('save') }}</button>
    </template>
  </ModalDialog>
</template>
