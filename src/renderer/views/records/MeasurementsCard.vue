<script setup lang="ts">
import { ref } from 'vue';
import { saveDownload } from '../../client/files.ts';
import { useAction } from '../../client/useAction.ts';
import { ErrorState, FormField, LoadingState, PanelCard } from '../../components/index.ts';
import { language } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/records.ts';
import { useSites } from '../../stores/index.ts';

const sites = useSites();
const exporting = useAction('measurements.export');
const fromDay = ref('');
const toDay = ref('');
const channels = ref('');

const download = () =>
  exporting
    .run({
      siteId: sites.id,
      fromDay: fromDay.value || undefined,
      toDay: toDay.value || undefined,
      channels: channels.value.split(/[,，、]/).flatMap((channel) => channel.trim() || []),
      language: language(),
    })
    .then(saveDownload);
</script>

<template>
  <PanelCard v-if="sites.current" :title="t('measurements')">
    <form class="stack" @submit.prevent="download">
      <p class="muted">{{ t('measurementsLead') }}</p>
      <div class="row fields">
        <FormField v-model="fromDay" type="date" :label="common('firstDay')" />
        <FormField v-model="toDay" type="date" :label="common('lastDay')" />
      </div>
      <FormField v-model="channels" :label="t('channels')" :hint="t('channelsHint')" />
      <div class="row">
        <button :disabled="exporting.isRunning">{{ t('downloadCsv') }}</button>
        <span class="muted">{{ t('allDays') }}</span>
      </div>
      <LoadingState v-if="exporting.isRunning" />
      <ErrorState :error="exporting.error" />
    </form>
  </PanelCard>
</template>
