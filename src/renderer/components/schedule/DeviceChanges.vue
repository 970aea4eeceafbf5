<script setup lang="ts">
import { computed, ref } from 'vue';
import type { SetPointChange } from '../../../engine/history/changes.ts';
import { formatTime } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t as schedules } from '../../locales/schedules.ts';
import { t } from '../../locales/weighing.ts';
import { DataTable, PanelCard, type Column } from '../index.ts';
import ChangeTable from './ChangeTable.vue';
import { byDevice, describeMove } from './weighing.ts';
import { changedDevice } from './wording.ts';

const props = defineProps<{ changes: readonly SetPointChange[] }>();
const isListed = ref(false);

const sizeOf = ({ quantity, from, to }: SetPointChange): number =>
  quantity === 'on' ? Number.MAX_SAFE_INTEGER : Math.abs(to - from);
const largestOf = (changes: SetPointChange[]): SetPointChange =>
  changes.reduce((most, one) => (sizeOf(one) > sizeOf(most) ? one : most));

const rows = computed(() => byDevice(props.changes));
const columns = computed<Column<SetPointChange[]>[]>(() => [
  { label: common('device'), text: ([first]) => changedDevice(first) },
  { label: t('firstChange'), text: ([first]) => formatTime(first.timeMs) },
  { label: t('periods'), numeric: true, text: (changes) => new Set(changes.map(({ timeMs }) => timeMs)).size },
  {
    label: t('largest'),
    text: (changes) =>
      t('largestAt', { move: describeMove(largestOf(changes)), time: formatTime(largestOf(changes).timeMs) }),
    sortBy: (changes) => sizeOf(largestOf(changes)),
  },
]);
const table = computed(() => ({ caption: schedules('changes'), empty: schedules('noChanges'), maxHeight: 420 }));
</script>

<template>
  <PanelCard :title="schedules('changes')">
    <template v-if="changes.length" #actions>
      <button type="button" class="small" :aria-pressed="isListed" @click="isListed = !isListed">
        {{ t('everyChange', { count: changes.length }) }}
      </button>
    </template>
    <ChangeTable v-if="isListed" :changes v-bind="table" />
    <DataTable v-else :columns :rows v-bind="table" />
  </PanelCard>
</template>
