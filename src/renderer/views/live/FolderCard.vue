<script setup lang="ts">
import { computed } from 'vue';
import { sampleLabels } from '../../../engine/measurements/channels.ts';
import type { LiveStatus } from '../../../main/service/live/status.ts';
import type { WatchedFile } from '../../../main/store/live.ts';
import { DataTable, PanelCard, StatusBadge, type Column } from '../../components/index.ts';
import { formatDateTime } from '../../format.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/live.ts';
import { useSites } from '../../stores/index.ts';
import FileUnderWay from './FileUnderWay.vue';

defineProps<{ status: LiveStatus }>();

const sites = useSites();
const headings = computed(() => sites.current && sampleLabels(sites.current.site));
const columns = computed<Column<WatchedFile>[]>(() => [
  { label: common('time'), text: ({ takenMs }) => formatDateTime(takenMs) },
  { label: t('folder'), text: ({ name }) => name },
  { key: 'result', label: t('result'), wrap: true, sortBy: ({ outcome }) => outcome },
]);
</script>

<template>
  <PanelCard :title="t('folders')">
    <dl class="facts">
      <dt>{{ t('watched') }}</dt>
      <dd>
        <code translate="no">{{ status.folders.watch }}</code>
        <p class="muted">
          {{ t('watchedHint') }} <span translate="no">{{ headings }}</span>
        </p>
      </dd>
      <dt>{{ t('outbox') }}</dt>
      <dd>
        <code translate="no">{{ status.folders.outbox }}</code>
        <p class="muted">{{ t('moveHint') }}</p>
      </dd>
    </dl>
    <FileUnderWay>
      <p v-if="!status.files.length" class="muted">{{ t('noFiles') }}</p>
    </FileUnderWay>
    <DataTable v-if="status.files.length" :caption="t('files')" :columns :rows="status.files" :max-height="170">
      <template #result="{ row }">
        <StatusBadge v-if="row.outcome === 'rejected'" tone="warning">{{ t('rejected') }}</StatusBadge>
        {{ say(row.summary) }}
      </template>
    </DataTable>
  </PanelCard>
</template>

<style scoped>
code {
  overflow-wrap: anywhere;
  user-select: all;
}
</style>
