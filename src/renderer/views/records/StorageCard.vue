<script setup lang="ts">
import { computed, ref } from 'vue';
import type { Storage } from '../../../main/service/records/storage.ts';
import { useQuery } from '../../client/useQuery.ts';
import { DataTable, PanelCard, QueryBlock, StatTile, type Column } from '../../components/index.ts';
import { formatBytes, formatWithUnit } from '../../format.ts';
import { say } from '../../i18n.ts';
import { t } from '../../locales/records.ts';
import ThinningDialog from './ThinningDialog.vue';

const [SHORT_DAYS, LONGEST_YEARS] = [90, 50];

const query = useQuery('records.storage', () => ({}), ['storage', 'backups']);
const isEditing = ref(false);

function size(bytes: number | null): string {
  if (bytes === null) return '–';
  return bytes < 1e6 ? formatWithUnit(bytes / 1e3, 'kB') : formatBytes(bytes);
}

const columns = computed((): Column<Storage['kinds'][number]>[] => [
  { label: t('kind'), text: ({ label }) => say(label) },
  { label: t('size'), numeric: true, text: ({ bytes }) => size(bytes) },
  { label: t('perDay'), numeric: true, text: ({ bytesPerDay }) => size(bytesPerDay) },
  { label: t('perYear'), numeric: true, text: ({ bytesPerDay }) => size(bytesPerDay && 365 * bytesPerDay) },
]);

function lasting({ daysLeft }: Storage): string | undefined {
  if (daysLeft === null) return undefined;
  const years = Math.floor(daysLeft / 365);
  if (years >= LONGEST_YEARS) return t('lastsLonger', { years: LONGEST_YEARS });
  return years < 2 ? t('lastsDays', { days: daysLeft }) : t('lastsYears', { years });
}
</script>

<template>
  <PanelCard :title="t('storage')">
    <template #actions>
      <button type="button" :disabled="!query.data" @click="isEditing = true">{{ t('setThinning') }}</button>
    </template>
    <QueryBlock v-slot="{ data }" :query>
      <div class="stack">
        <div class="figures">
          <StatTile
            :label="t('databaseSize')"
            :value="size(data.databaseBytes)"
            :note="t('backupsTake', { size: size(data.backupBytes) })"
          />
          <StatTile
            :label="t('perYear')"
            :value="size(data.bytesPerYear)"
            :note="data.measuredDays ? t('eachDay', { size: size(data.bytesPerDay) }) : t('growthUnknown')"
          />
          <StatTile
            :label="t('freeSpace')"
            :value="size(data.freeBytes)"
            :note="lasting(data)"
            :tone="(data.daysLeft ?? Infinity) < SHORT_DAYS ? 'warning' : 'normal'"
          />
        </div>
        <DataTable :caption="t('storage')" :columns :rows="data.kinds" />
        <p v-if="data.measuredDays" class="muted">{{ t('growthBasis', { days: Math.round(data.measuredDays) }) }}</p>
        <p role="status">
          {{ data.thinningAfterDays === null ? t('thinningOff') : t('thinningOn', { days: data.thinningAfterDays }) }}
        </p>
        <p v-for="{ site, file } in data.thinningWaitsFor" :key="`${site}/${file}`" class="muted">
          {{ t('thinningWaits', { site, file }) }}
        </p>
      </div>
      <ThinningDialog
        v-if="isEditing"
        :after-days="data.thinningAfterDays"
        :allowed="data.thinningDaysAllowed"
        @close="isEditing = false"
      />
    </QueryBlock>
  </PanelCard>
</template>

<style scoped>
.figures {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(150px, 1fr));
  gap: 8px;
}
</style>
