<script setup lang="ts">
import { computed, ref, shallowRef, watch } from 'vue';
import { useRouter } from 'vue-router';
import type { Site } from '../../../engine/site/schema.ts';
import type { UploadedSite } from '../../../main/service/sites/tasks.ts';
import { saveDownload, type Upload } from '../../client/files.ts';
import { useAction } from '../../client/useAction.ts';
import { useQuery } from '../../client/useQuery.ts';
import {
  ErrorState,
  FilePicker,
  FormField,
  JobProgress,
  NoticeBar,
  PageFrame,
  PanelCard,
  QueryBlock,
} from '../../components/index.ts';
import { devicesOf } from '../../../engine/devices/index.ts';
import { language, say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/sites.ts';
import { useSites } from '../../stores/index.ts';
import { useDraft } from './draft.ts';
import { adviceOf } from './faults.ts';
import FlowPreview from './FlowPreview.vue';
import QueryList from './QueryList.vue';
import UnsavedNotice from './UnsavedNotice.vue';

const router = useRouter();
const sites = useSites();
const draft = useDraft();
const reading = useAction('sites.read', { isDisposable: true });
const template = useAction('sites.networkTemplate');

const files = shallowRef<Upload[]>([]);
const withRenewables = ref(true);
const read = shallowRef<UploadedSite>();
const check = useQuery('sites.check', () => read.value && { site: read.value.site });
/** Replacing the example's network would put a real feeder under invented data. */
const target = computed(() => (sites.current?.summary.isExample ? undefined : sites.current));

watch(files, () => (read.value = undefined));
watch([files, withRenewables], async () => {
  read.value = await reading.run({ files: files.value, ...draft.defaults, withRenewables: withRenewables.value });
});

const contentsOf = (site: Site): string =>
  t('contents', {
    buses: site.network.buses.length,
    branches: site.network.branches.length,
    devices: devicesOf(site).length,
  });

const download = (format: 'xlsx' | 'csv') => template.run({ format, language: language() }).then(saveDownload);

async function openAsNew(site: Site): Promise<void> {
  draft.open(site);
  await router.push('/sites/edit');
}

async function openAsNetworkOf({ site, summary }: NonNullable<typeof sites.current>, { network }: Site): Promise<void> {
  draft.open(site, summary);
  draft.set(['network'], network);
  await router.push('/sites/edit');
}
</script>

<template>
  <PageFrame :title="t('importSite')" :lead="t('importLead')">
    <UnsavedNotice />
    <PanelCard>
      <div class="row">
        <FilePicker class="picker" multiple :label="common('chooseFiles')" @pick="files = $event" />
        <span class="muted">{{ t('template') }}</span>
        <button v-for="format in ['xlsx', 'csv'] as const" :key="format" type="button" @click="download(format)">
          {{ format.toUpperCase() }}
        </button>
      </div>
    </PanelCard>
    <ErrorState :error="template.error" />
    <ErrorState :error="reading.error" :title="t('notRead')" />
    <JobProgress :label="t('reading')" :job="reading" />
    <template v-if="read">
      <PanelCard :title="files.map(({ name }) => name).join(', ')" :note="contentsOf(read.site)">
        <template #actions>
          <fieldset class="row" :disabled="draft.isUnsaved || reading.isRunning">
            <button v-if="target" type="button" @click="openAsNetworkOf(target, read.site)">
              {{ t('asNetworkOf', { name: target.site.name }) }}
            </button>
            <button type="button" class="primary" @click="openAsNew(read.site)">{{ t('asNewSite') }}</button>
          </fieldset>
        </template>
        <FormField
          v-if="read.renewables"
          v-model="withRenewables"
          type="checkbox"
          :label="t('withRenewables', { count: read.renewables })"
        />
        <dl v-if="read.notes.length" class="facts">
          <template v-for="(note, index) in read.notes" :key="index">
            <dt>{{ t(note.kind) }}</dt>
            <dd>{{ say(note.text) }}</dd>
          </template>
        </dl>
        <p v-else class="muted">{{ t('nothingLeftOut') }}</p>
      </PanelCard>
      <QueryBlock v-slot="{ data }" :query="check">
        <NoticeBar v-if="data.faults.length" tone="warning" :title="t('notPlannable')">
          <p v-for="(fault, index) in data.faults" :key="index">{{ adviceOf(fault) }}</p>
        </NoticeBar>
        <QueryList :site="read.site" :queries="data.queries" />
        <FlowPreview :check="data" :site="read.site" />
      </QueryBlock>
    </template>
  </PageFrame>
</template>

<style scoped>
.picker {
  flex: 1;
}
</style>
