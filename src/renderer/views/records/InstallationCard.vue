<script setup lang="ts">
import { saveDownload } from '../../client/files.ts';
import { useAction } from '../../client/useAction.ts';
import { useQuery } from '../../client/useQuery.ts';
import { ErrorState, PanelCard } from '../../components/index.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/records.ts';

const info = useQuery('app.info', () => ({}));
const diagnostics = useAction('diagnostics.export');

const exportDiagnostics = () => diagnostics.run({}).then(saveDownload);
</script>

<template>
  <PanelCard :title="t('installation')">
    <template #actions>
      <button type="button" :disabled="diagnostics.isRunning" @click="exportDiagnostics">{{ t('diagnostics') }}</button>
    </template>
    <div class="stack">
      <dl v-if="info.data" class="facts">
        <dt>{{ common('version') }}</dt>
        <dd>{{ info.data.version }}</dd>
        <dt>{{ t('dataFolder') }}</dt>
        <dd class="path">{{ info.data.dataDir }}</dd>
      </dl>
      <p class="muted">{{ t('diagnosticsLead') }}</p>
      <ErrorState :error="diagnostics.error" />
    </div>
  </PanelCard>
</template>

<style scoped>
.path {
  overflow-wrap: anywhere;
}
</style>
