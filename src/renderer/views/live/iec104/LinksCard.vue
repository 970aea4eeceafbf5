<script setup lang="ts">
import { nextTick, ref, useTemplateRef } from 'vue';
import { addressOf } from '../../../../engine/common/address.ts';
import type { LiveSettings } from '../../../../main/service/live/settings.ts';
import { ErrorState, FormField, ModalDialog, PanelCard } from '../../../components/index.ts';
import { common } from '../../../locales/common.ts';
import { t } from '../../../locales/iec104.ts';
import { t as live } from '../../../locales/live.ts';
import { type ShownLink } from '../links.ts';
import LinkState from '../LinkState.vue';
import { useConfigure } from '../useConfigure.ts';
import LinkForm from './LinkForm.vue';

const props = defineProps<{ settings: LiveSettings; states: ShownLink[] }>();

const { saving, isSaved, save } = useConfigure();
const adder = useTemplateRef<HTMLButtonElement>('adder');
/** One link is edited at a time. A new one comes after the last. */
const editing = ref<{ index: number; isNew: boolean }>();
const removing = ref<number>();

function edit(index: number): void {
  isSaved.value = false;
  editing.value = { index, isNew: index === props.settings.iec104.length };
}

async function close(wasSaved = false): Promise<void> {
  editing.value = undefined;
  isSaved.value = wasSaved;
  await nextTick();
  adder.value?.focus();
}

async function remove(index: number): Promise<void> {
  await save({ iec104: props.settings.iec104.toSpliced(index, 1) });
  if (!saving.error) removing.value = undefined;
}
</script>

<template>
  <PanelCard :title="live('iec104')" :note="t(settings.iec104.length || editing ? 'readOnly' : 'noLinks')">
    <template #actions>
      <span role="status" class="muted">{{ isSaved ? live('saved') : '' }}</span>
      <button ref="adder" type="button" class="small" :disabled="!!editing" @click="edit(settings.iec104.length)">
        {{ t('addLink') }}
      </button>
    </template>
    <ul v-if="settings.iec104.length || editing" class="plain-list">
      <li v-for="(link, index) in settings.iec104" :key="index" class="stack">
        <div>
          <div class="row">
            <strong translate="no">{{ addressOf(link) }}</strong>
            <span class="muted">{{ t('summary', { address: link.commonAddress, count: link.points.length }) }}</span>
            <template v-if="!editing">
              <button
                type="button"
                class="small push"
                :aria-label="t('ofLink', { action: t('edit'), address: addressOf(link) })"
                @click="edit(index)"
              >
                {{ t('edit') }}
              </button>
              <button
                type="button"
                class="small"
                :aria-label="t('ofLink', { action: common('remove'), address: addressOf(link) })"
                @click="removing = index"
              >
                {{ common('remove') }}…
              </button>
            </template>
          </div>
          <LinkState v-if="states[index]" :link="states[index]" />
        </div>
        <LinkForm
          v-if="editing?.index === index && !editing.isNew"
          :settings
          :index
          @close="close"
          @saved="close(true)"
        />
      </li>
      <li v-if="editing?.isNew" class="stack">
        <strong>{{ t('newLink') }}</strong>
        <LinkForm :settings :index="editing.index" @close="close" @saved="close(true)" />
      </li>
    </ul>
    <FormField
      v-if="settings.iec104.length && !editing"
      :key="String(saving.error)"
      :model-value="settings.readsIec104"
      type="checkbox"
      :label="t('reads')"
      @update:model-value="save({ readsIec104: $event })"
    />
    <ModalDialog
      v-if="removing !== undefined && settings.iec104[removing]"
      :title="t('removeTitle', { address: addressOf(settings.iec104[removing]) })"
      :confirm="common('remove')"
      :disabled="saving.isRunning"
      :error="saving.error"
      @close="removing = undefined"
      @submit="remove(removing)"
    >
      <p>{{ t('removeEffect') }}</p>
    </ModalDialog>
    <ErrorState v-else :error="saving.error" />
  </PanelCard>
</template>
