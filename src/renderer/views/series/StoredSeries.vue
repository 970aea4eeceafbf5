<script setup lang="ts">
import { computed } from 'vue';
import { chineseSeriesName, profilesName } from '../../../engine/common/seriesNames.ts';
import { text } from '../../../engine/common/text.ts';
import type { ProfileEntry } from '../../../main/service/series/profiles.ts';
import type { ProfileKind } from '../../../main/store/profiles.ts';
import { useQuery } from '../../client/useQuery.ts';
import { DataTable, PanelCard, QueryBlock, type Column } from '../../components/index.ts';
import { formatDateTime } from '../../format.ts';
import { listOf, say } from '../../i18n.ts';
import { t } from '../../locales/series.ts';
import { useSites } from '../../stores/index.ts';

const props = defineProps<{ kind: ProfileKind }>();
const sites = useSites();
const query = useQuery('profiles.list', () => ({ siteId: sites.id, kind: props.kind }), ['profiles']);

const columns = computed<Column<ProfileEntry>[]>(() => [
  { label: t('file'), wrap: true, text: ({ name, isSynthetic }) => say(profilesName(name, isSynthetic)) },
  { label: t('days'), text: ({ firstDay, lastDay }) => [...new Set([firstDay, lastDay])].join(' – ') },
  { label: t('step'), unit: t('minutes'), numeric: true, text: ({ stepMinutes }) => stepMinutes },
  {
    label: t('series'),
    wrap: true,
    text: (entry) => listOf(entry.columns.slice(0, 10).map((name) => say(text(name, chineseSeriesName(name))))),
  },
  { label: t('storedAt'), text: ({ createdMs }) => formatDateTime(createdMs) },
]);
</script>

<template>
  <PanelCard :title="t('stored')">
    <QueryBlock v-slot="{ data }" :query>
      <DataTable :caption="t('stored')" :columns :rows="data" :page-size="10" :empty="t('noneStored')" />
    </QueryBlock>
  </PanelCard>
</template>
