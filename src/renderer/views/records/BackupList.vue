<script setup lang="ts">
import { computed, ref, shallowRef } from 'vue';
import type { BackupEntry } from '../../../main/store/backupFolder.ts';
import { saveDownload, type Upload } from '../../client/files.ts';
import { useAction } from '../../client/useAction.ts';
import DataTable from '../../components/DataTable.vue';
import ErrorState from '../../components/ErrorState.vue';
import FilePicker from '../../components/FilePicker.vue';
import NoticeBar from '../../components/NoticeBar.vue';
import PanelCard from '../../components/PanelCard.vue';
import type { Column } from '../../components/table.ts';
import { formatDateTime } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/records.ts';
import { formatBytes } from './formatBytes.ts';
import RestoreDialog from './RestoreDialog.vue';

defineProps<{ backups: BackupEntry[] }>();

const create = useAction('backups.create');
const download = useAction('backups.download');
const createdName = ref<string>();
const toRestore = shallowRef<BackupEntry | Upload>();

const columns = computed((): Column<BackupEntry>[] => [
  { key: 'time', label: common('time'), text: ({ timeMs }) => formatDateTime(timeMs) },
  { key: 'kind', label: t('kind'), text: ({ kind }) => t(kind) },
  { key: 'size', label: t('size'), numeric: true, text: ({ bytes }) => formatBytes(bytes) },
  { key: 'actions', label: t('actions') },
]);

async function backUp(): Promise<void> {
  createdName.value = (await create.run({}))?.name;
}

async function saveCopy(name: string): Promise<void> {
  const file = await download.run({ name });
  if (file) saveDownload(file);
}
</script>

<template>
  <PanelCard :title="t('backups')">
    <template #actions>
      <FilePicker compact :label="t('restoreFile')" accept=".sqlite" @pick="([file]) => (toRestore = file)" />
      <button type="button" class="primary" :disabled="create.isRunning" :aria-busy="create.isRunning" @click="backUp">
        {{ t('backUpNow') }}
      </button>
    </template>
    <div class="stack">
      <ErrorState :error="create.error ?? download.error" />
      <NoticeBar v-if="createdName" tone="normal">{{ t('backedUp', { name: createdName }) }}</NoticeBar>
      <DataTable :caption="t('backups')" :columns :rows="backups" :empty="t('noBackups')" :max-height="300">
        <template #actions="{ row }">
          <div class="row">
            <button type="button" class="small" @click="saveCopy(row.name)">{{ t('saveCopy') }}</button>
            <button type="button" class="small" @click="toRestore = row">{{ t('restore') }}</button>
          </div>
        </template>
      </DataTable>
      <p v-if="backups.length" class="muted">{{ t('sameDisk') }}</p>
    </div>
    <RestoreDialog v-if="toRestore" :backup="toRestore" @close="toRestore = undefined" />
  </PanelCard>
</template>
