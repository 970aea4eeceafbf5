<script setup lang="ts">
import { nextTick, onMounted, onScopeDispose, ref, useTemplateRef, watch } from 'vue';
import { addressOf } from '../../../../engine/common/address.ts';
import type { StationView } from '../../../../main/service/station/operations.ts';
import { useAction } from '../../../client/useAction.ts';
import type { Query } from '../../../client/useQuery.ts';
import { ModalDialog, NoticeBar, OperatorField, PanelCard, QueryBlock } from '../../../components/index.ts';
import { t } from '../../../locales/iec104.ts';
import { usePreferences, useSites } from '../../../stores/index.ts';
import ServedPoints from './ServedPoints.vue';
import StationFacts from './StationFacts.vue';
import StationForm from './StationForm.vue';

const REFRESH_MS = 2000;

const { station } = defineProps<{ station: Query<StationView> }>();

const sites = useSites();
const preferences = usePreferences();
const switching = useAction('station.configure');
const confining = useAction('station.confine');
const opener = useTemplateRef<HTMLButtonElement>('opener');
const isEditing = ref(false);
const asked = ref<'switchOn' | 'switchOff' | 'keepOff' | 'confine'>();

// The heartbeat and the running period move on with no event to say so.
const timer = setInterval(() => station.data?.status && !isEditing.value && station.reload(), REFRESH_MS);
onMounted(() => station.reload());
onScopeDispose(() => clearInterval(timer));
watch(asked, () => (switching.error = confining.error = undefined));

async function stopEditing(): Promise<void> {
  await station.reload();
  isEditing.value = false;
  await nextTick();
  opener.value?.focus();
}

async function confirm({ settings }: StationView): Promise<void> {
  const signed = { siteId: sites.id, operator: preferences.operator };
  const done = await (asked.value === 'confine'
    ? confining.run(signed)
    : switching.run({ ...signed, settings: { ...settings, isOn: asked.value === 'switchOn' } }));
  if (!done) return;
  await station.reload();
  asked.value = undefined;
}
</script>

<template>
  <QueryBlock v-slot="{ data }" :query="station">
    <PanelCard :title="t('station')" :note="t('stationNote')">
      <template v-if="!isEditing" #actions>
        <button v-if="!data.isLoopback" type="button" class="small" @click="asked = 'confine'">
          {{ t('confine') }}…
        </button>
        <button
          v-if="data.settings.points.length"
          type="button"
          class="small"
          @click="asked = data.settings.isOn ? 'switchOff' : 'switchOn'"
        >
          {{ t(data.settings.isOn ? 'switchOff' : 'switchOn') }}…
        </button>
        <button ref="opener" type="button" class="small" @click="isEditing = true">
          {{ t(data.settings.points.length ? 'edit' : 'setUp') }}
        </button>
      </template>
      <NoticeBar v-if="data.isElsewhere" tone="warning" :title="t('isElsewhere')">
        {{ t('elsewhereAdvice') }}
        <template v-if="!isEditing" #actions>
          <button type="button" class="small" @click="asked = 'keepOff'">{{ t('keepOff') }}…</button>
        </template>
      </NoticeBar>
      <p v-else-if="!data.settings.isOn" class="muted">{{ t('stationAbout') }}</p>
      <StationFacts :station="data" />
      <StationForm v-if="isEditing" :station="data" @close="stopEditing" @saved="stopEditing" />
      <ServedPoints v-else-if="data.status?.port" :points="data.settings.points" :status="data.status" />
      <ModalDialog
        v-if="asked"
        :title="t(`${asked}Title`, { address: addressOf({ host: data.host, port: data.settings.port }) })"
        :confirm="t(asked)"
        :disabled="switching.isRunning || confining.isRunning"
        :error="switching.error ?? confining.error"
        @close="asked = undefined"
        @submit="confirm(data)"
      >
        <p>{{ t(`${asked}Effect`) }}</p>
        <OperatorField />
      </ModalDialog>
    </PanelCard>
  </QueryBlock>
</template>
