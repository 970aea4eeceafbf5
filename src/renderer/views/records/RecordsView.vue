<script setup lang="ts">
import { useQuery } from '../../client/useQuery.ts';
import { PageFrame, QueryBlock } from '../../components/index.ts';
import { t } from '../../locales/records.ts';
import BackupList from './BackupList.vue';
import BackupSchedule from './BackupSchedule.vue';
import InstallationCard from './InstallationCard.vue';
import MeasurementsCard from './MeasurementsCard.vue';
import StorageCard from './StorageCard.vue';
import TransferCard from './TransferCard.vue';

const query = useQuery('backups.list', () => ({}), ['backups']);
</script>

<template>
  <PageFrame :title="t('title')" :lead="t('lead')">
    <div class="columns wide-left">
      <div class="stack">
        <QueryBlock v-slot="{ data }" :query>
          <BackupList :backups="data.backups" />
          <BackupSchedule :settings="data.settings" />
        </QueryBlock>
        <StorageCard />
      </div>
      <div class="stack">
        <TransferCard />
        <MeasurementsCard />
        <InstallationCard />
      </div>
    </div>
  </PageFrame>
</template>
