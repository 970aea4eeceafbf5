<script setup lang="ts">
import { computed } from 'vue';
import { sampleLabels } from '../../../engine/measurements/channels.ts';
import type { LiveStatus } from '../../../main/service/live/status.ts';
import type { WatchedFile } from '../../../main/store/live.ts';
import { useQuery } from '../../client/useQuery.ts';
import { DataTable, PanelCard, StatusBadge, type Column } from '../../components/index.ts';
import { formatDateTime, formatPercent } from '../../format.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t as inbox } from '../../locales/inbox.ts';
import { t } from '../../locales/live.ts';
import { useSites } from '../../stores/index.ts';

defineProps<{ status: LiveStatus }>();

const sites = useSites();
const underWay = useQuery('live.filesUnderWay', () => ({ siteId: sites.id }), ['live']);
const files = computed(() => underWay.data ?? []);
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
    <div v-if="files.length">
      <div class="row">
        <span role="status">
          <code translate="no">{{ files[0].name }}</code>
          {{ inbox(files[0].stage) }}
        </span>
        <progress
          :value="files[0].stage === 'storing' ? files[0].storedShare : undefined"
          :aria-label="files[0].name"
        />
        <span v-if="files[0].stage === 'storing'" class="muted">{{ formatPercent(files[0].storedShare) }}</span>
      </div>
      <p class="muted">
        {{ inbox('goesOn') }}
        <template v-if="files.length > 1">{{ inbox('more', { count: files.length - 1 }) }}</template>
      </p>
    </div>
    <DataTable
      v-if="status.files.length || !files.length"
      :caption="t('files')"
      :columns
      :rows="status.files"
      :empty="t('noFiles')"
      :max-height="170"
    >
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

progress {
  flex: 1;
  min-width: 120px;
  accent-color: var(--accent);
}
</style>
