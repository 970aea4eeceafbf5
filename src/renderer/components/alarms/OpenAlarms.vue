<script setup lang="ts">
import { computed, shallowRef } from 'vue';
import { attentionOf, type AlarmRow } from '../../../engine/alarms/attention.ts';
import type { Alarm } from '../../../main/store/alarms.ts';
import { useQuery } from '../../client/useQuery.ts';
import { t } from '../../locales/alarms.ts';
import { useSites } from '../../stores/index.ts';
import { ErrorState, PanelCard } from '../index.ts';
import AcknowledgeDialog from './AcknowledgeDialog.vue';
import AlarmItem from './AlarmItem.vue';
import ShelveDialog from './ShelveDialog.vue';
import UnshelveDialog from './UnshelveDialog.vue';

const props = defineProps<{ alarms: Alarm[] }>();

const sites = useSites();
const shelves = useQuery('alarms.shelved', () => ({ siteId: sites.id }), ['alarms']);
const acknowledging = shallowRef<AlarmRow<Alarm>[]>();
const shelving = shallowRef<Alarm>();
const unshelving = shallowRef<Alarm>();

const rows = computed(() => {
  const { open, shelved } = attentionOf(props.alarms);
  // A shelf whose alarm has closed still covers the next episode, so it stays in sight.
  const causes = new Set([...open, ...shelved].map(({ cause }) => cause));
  const idle = attentionOf(shelves.data ?? []).shelved.filter(({ cause }) => !causes.has(cause));
  return { open, shelved: [...shelved, ...idle] };
});
const unseen = computed(() => rows.value.open.filter(({ isUnacknowledged }) => isUnacknowledged));
</script>

<template>
  <PanelCard :title="t('open')">
    <template #actions>
      <button v-if="unseen.length > 1" type="button" class="small" @click="acknowledging = unseen">
        {{ t('acknowledgeAll') }}
      </button>
    </template>
    <p v-if="!rows.open.length" class="muted">{{ t(rows.shelved.length ? 'onlyShelved' : 'none') }}</p>
    <ul v-else class="plain-list" :aria-label="t('open')">
      <AlarmItem
        v-for="row in rows.open"
        :key="row.cause"
        :row
        @acknowledge="acknowledging = [row]"
        @shelve="shelving = row.alarm"
      />
    </ul>
    <template v-if="rows.shelved.length">
      <h3>{{ t('shelved') }}</h3>
      <ul class="plain-list" :aria-label="t('shelvedAlarms')">
        <AlarmItem
          v-for="row in rows.shelved"
          :key="row.cause"
          :row
          @acknowledge="acknowledging = [row]"
          @unshelve="unshelving = row.alarm"
        />
      </ul>
    </template>
    <ErrorState :error="shelves.error" @retry="shelves.reload()" />
    <AcknowledgeDialog v-if="acknowledging" :rows="acknowledging" @close="acknowledging = undefined" />
    <ShelveDialog v-if="shelving" :alarm="shelving" @close="shelving = undefined" />
    <UnshelveDialog v-if="unshelving" :alarm="unshelving" @close="unshelving = undefined" />
  </PanelCard>
</template>
