<script setup lang="ts">
import { computed, nextTick, provide, ref, shallowRef, watch } from 'vue';
import type { Site } from '../../../engine/site/schema.ts';
import { useQuery } from '../../client/useQuery.ts';
import { EmptyState, ErrorState, LoadingState, PageFrame, PanelCard, TabBar } from '../../components/index.ts';
import { common } from '../../locales/common.ts';
import { shell } from '../../locales/shell.ts';
import { say } from '../../i18n.ts';
import { t } from '../../locales/sites.ts';
import { useDraft } from './draft.ts';
import DraftNotices from './DraftNotices.vue';
import { FAULTS, placeOf, problemOf, QUERIES, type ShownFault } from './faults.ts';
import FieldGroup from './FieldGroup.vue';
import FlowPreview from './FlowPreview.vue';
import { BRANCHES, LISTS, SETTINGS, SOURCES, tabOf } from './forms.ts';
import ItemList from './ItemList.vue';
import { listAt } from './paths.ts';
import ProblemList from './ProblemList.vue';
import SaveDialog from './SaveDialog.vue';
import ShortList from './ShortList.vue';
import SiteVersions from './SiteVersions.vue';
import { TARIFF } from './tariffForms.ts';
import TariffTab from './TariffTab.vue';

const PAUSE_MS = 200;

const draft = useDraft();
const isSaving = ref(false);

/** The draft as it stood when the typing last paused. */
const settled = shallowRef(draft.site);
watch(
  () => draft.site,
  (site, _, onCleanup) => {
    const timer = setTimeout(() => (settled.value = site), PAUSE_MS);
    onCleanup(() => clearTimeout(timer));
  },
);

const check = useQuery('sites.check', () => settled.value && { site: settled.value });
const isChecking = computed(() => check.isLoading || settled.value !== draft.site);
const faults = computed(() => check.data?.faults ?? []);
const problems = computed(() => faults.value.map((fault) => problemOf(draft.site, fault)));
const queries = computed(() => check.data?.queries ?? []);
provide(FAULTS, faults);
provide(QUERIES, queries);

const latest = useQuery('sites.get', () => draft.base && { siteId: draft.base.siteId }, ['sites']);
const newer = computed(() => {
  const { data } = latest;
  return data && data.summary.id === draft.base?.siteId && data.version > draft.base.version ? data : undefined;
});

function markOf(tab: string): string {
  if (problems.value.some((one) => one.tab === tab)) return ' ⚠';
  return queries.value.some(({ path }) => placeOf(draft.site, path).tab === tab) ? ' ?' : '';
}

const list = computed(() => LISTS.find((one) => tabOf(one) === draft.tab));
const tabs = computed(() =>
  [
    { value: 'settings', label: t('settings') },
    { value: 'tariff', label: say(TARIFF.title) },
    ...LISTS.map((one) => ({
      value: tabOf(one),
      label: `${say(one.title)} (${listAt(draft.site, one.path).length})`,
    })),
    { value: 'powerFlow', label: t('powerFlow') },
    ...(draft.base ? [{ value: 'versions', label: t('versions') }] : []),
  ].map((tab) => ({ ...tab, label: tab.label + markOf(tab.value) })),
);

async function goTo({ tab, row }: ShownFault): Promise<void> {
  draft.show(tab, row);
  await nextTick();
  document.querySelector<HTMLElement>('main [aria-invalid=true]')?.focus();
}

function openLoops(): void {
  const loops = new Set(check.data?.loopBranches);
  const branches = listAt(draft.site, BRANCHES.path);
  draft.set(
    BRANCHES.path,
    branches.map((branch, index) => (loops.has(index) ? { ...branch, closed: false } : branch)),
  );
}

/** Waits for the check, which may not have seen the last keys yet. */
const wantsToSave = ref(false);
watch(
  [wantsToSave, isChecking],
  () => {
    if (!wantsToSave.value || isChecking.value) return;
    wantsToSave.value = false;
    if (problems.value.length) void goTo(problems.value[0]);
    else isSaving.value = true;
  },
  { flush: 'post' },
);
</script>

<template>
  <PageFrame v-if="!draft.site" :title="t('editor')">
    <LoadingState v-if="draft.isLoading" />
    <ErrorState v-else-if="draft.loadingError" :error="draft.loadingError" @retry="draft.resume()" />
    <EmptyState v-else :title="t('nothingOpen')" :advice="t('nothingOpenAdvice')">
      <RouterLink class="button primary" to="/sites">{{ shell('sites') }}</RouterLink>
    </EmptyState>
  </PageFrame>
  <PageFrame
    v-else
    :title="draft.name || t('newSite')"
    :lead="draft.base ? t('editing', { version: draft.base.version }) : t('notSavedYet')"
    :aria-busy="isChecking || draft.isKeeping"
  >
    <template #actions>
      <button type="button" :disabled="!draft.earlier.length" @click="draft.undo()">{{ t('undo') }}</button>
      <RouterLink class="button" to="/sites">{{ common('close') }}</RouterLink>
      <button type="button" class="primary" :disabled="!draft.isUnsaved || Boolean(newer)" @click="wantsToSave = true">
        {{ t('saveSite') }}
      </button>
    </template>
    <DraftNotices :newer />
    <TabBar :model-value="draft.tab" :label="t('parts')" :tabs @update:model-value="draft.show($event)" />
    <template v-if="draft.tab === 'settings'">
      <PanelCard><FieldGroup v-for="group in SETTINGS" :key="group.title?.en" :group :at="[]" /></PanelCard>
      <ShortList :list="SOURCES" :note="t('sourcesNote')" />
    </template>
    <TariffTab v-else-if="draft.tab === 'tariff'" />
    <ItemList v-else-if="list" :key="draft.tab" :list />
    <SiteVersions v-else-if="draft.tab === 'versions' && draft.base" :site-id="draft.base.siteId" />
    <LoadingState v-else-if="isChecking" />
    <FlowPreview v-else-if="check.data" :check="check.data" :site="draft.site as Site" />
    <ErrorState :error="check.error" @retry="check.reload()" />
    <ProblemList v-if="problems.length" :problems @pick="goTo">
      <button v-if="check.data?.loopBranches.length" type="button" :disabled="isChecking" @click="openLoops">
        {{ t('openLoops', { count: check.data.loopBranches.length }) }}
      </button>
    </ProblemList>
    <SaveDialog v-if="isSaving" :queries :is-checking @close="isSaving = false" />
  </PageFrame>
</template>
