<script setup lang="ts">
import { computed, onUnmounted, shallowRef } from 'vue';
import { useRouter } from 'vue-router';
import type { SiteSummary } from '../../../main/store/sites.ts';
import { saveDownload } from '../../client/files.ts';
import { useAction } from '../../client/useAction.ts';
import { useQuery } from '../../client/useQuery.ts';
import {
  DataTable,
  ErrorState,
  ModalDialog,
  NoticeBar,
  PageFrame,
  PanelCard,
  StatusBadge,
  type Column,
} from '../../components/index.ts';
import { formatDateTime } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { shell } from '../../locales/shell.ts';
import { t } from '../../locales/sites.ts';
import { usePreferences, useSites } from '../../stores/index.ts';
import { useDraft } from './draft.ts';
import { blankSite } from './forms.ts';
import UnsavedNotice from './UnsavedNotice.vue';

const router = useRouter();
const preferences = usePreferences();
const sites = useSites();
const draft = useDraft();
const archived = useQuery('sites.archived', () => ({}), ['sites']);
const reading = useAction('sites.get');
const readingPark = useAction('sites.examplePark');
const exporting = useAction('sites.export');
const archiving = useAction('sites.setArchived');
const toArchive = shallowRef<SiteSummary>();

const columns = computed<Column<SiteSummary>[]>(() => [
  { key: 'name', label: t('name'), wrap: true, text: ({ name }) => name },
  { label: t('timeZone'), text: ({ timeZone }) => timeZone },
  { label: common('version'), numeric: true, text: ({ version }) => String(version) },
  { label: t('saved'), text: ({ updatedMs }) => formatDateTime(updatedMs) },
  { key: 'actions', label: common('actions') },
]);

async function openEditor(...opened: Parameters<typeof draft.open>): Promise<void> {
  draft.open(...opened);
  await router.push('/sites/edit');
}

async function edit(siteId: number): Promise<void> {
  const stored = await reading.run({ siteId });
  if (!stored) return;
  preferences.siteId = siteId;
  await openEditor(stored.site, stored.summary);
}

async function copy(siteId: number): Promise<void> {
  const stored = await reading.run({ siteId });
  if (stored) await openEditor({ ...stored.site, name: t('copyOf', { name: stored.site.name }) });
}

async function openPark(): Promise<void> {
  const site = await readingPark.run({});
  if (site) await openEditor(site);
}

const download = (siteId: number) => exporting.run({ siteId }).then(saveDownload);

function setArchived(siteId: number, isOn: boolean): void {
  toArchive.value = undefined;
  void archiving.run({ siteId, isOn, operator: preferences.operator });
}

onUnmounted(() => (draft.lastSaved = undefined));
</script>

<template>
  <PageFrame :title="shell('sites')" :lead="t('lead')" :aria-busy="draft.isLoading || draft.isKeeping">
    <template #actions>
      <button type="button" :disabled="draft.isUnsaved" @click="openPark">{{ shell('examplePark') }}</button>
      <button
        type="button"
        :disabled="draft.isUnsaved"
        @click="openEditor(blankSite(draft.defaults.timeZone, draft.defaults.currency))"
      >
        {{ t('newSite') }}
      </button>
      <RouterLink class="button primary" to="/sites/import">{{ t('importSite') }}</RouterLink>
    </template>
    <UnsavedNotice />
    <NoticeBar
      v-if="draft.lastSaved"
      :title="t('justSaved', { name: draft.lastSaved.name, version: draft.lastSaved.version })"
    >
      <p v-if="draft.lastSaved.version === 1">{{ t('nextSteps') }}</p>
      <template #actions>
        <RouterLink class="button" to="/series">{{ t('importForecast') }}</RouterLink>
        <RouterLink class="button" to="/dispatch">{{ t('planDay') }}</RouterLink>
      </template>
    </NoticeBar>
    <ErrorState :error="reading.error ?? readingPark.error ?? exporting.error ?? archiving.error ?? archived.error" />
    <PanelCard>
      <DataTable :caption="shell('sites')" :columns :rows="sites.all" :empty="t('noSites')">
        <template #name="{ row }">
          <div class="row">
            {{ row.name }}
            <StatusBadge v-if="row.isExample" tone="notLive">{{ t('example') }}</StatusBadge>
            <StatusBadge v-if="row.id === sites.id" tone="info">{{ t('shown') }}</StatusBadge>
          </div>
        </template>
        <template #actions="{ row }">
          <div role="group" :aria-label="row.name">
            <button type="button" class="quiet small" :disabled="draft.isUnsaved" @click="edit(row.id)">
              {{ t('edit') }}
            </button>
            <button type="button" class="quiet small" :disabled="draft.isUnsaved" @click="copy(row.id)">
              {{ t('copy') }}
            </button>
            <button type="button" class="quiet small" @click="download(row.id)">{{ t('export') }}</button>
            <button type="button" class="quiet small" @click="toArchive = row">{{ t('archive') }}</button>
          </div>
        </template>
      </DataTable>
    </PanelCard>
    <PanelCard v-if="archived.data?.length" :title="t('archived')" :note="t('archivedNote')">
      <DataTable :caption="t('archived')" :columns :rows="archived.data">
        <template #actions="{ row }">
          <button type="button" class="quiet small" @click="setArchived(row.id, false)">{{ t('unarchive') }}</button>
        </template>
      </DataTable>
    </PanelCard>
    <ModalDialog
      v-if="toArchive"
      :title="t('archiveTitle', { name: toArchive.name })"
      @close="toArchive = undefined"
      @submit="setArchived(toArchive.id, true)"
    >
      <p>{{ t('archiveEffect') }}</p>
      <template #actions>
        <button type="submit" class="danger">{{ t('archive') }}</button>
      </template>
    </ModalDialog>
  </PageFrame>
</template>
