<script setup lang="ts">
import { computed } from 'vue';
import { objectAddressOf, shownAddress } from '../../../../engine/common/typed/objectAddress.ts';
import { DataTable, NoticeBar, type Column } from '../../../components/index.ts';
import { say } from '../../../i18n.ts';
import { t } from '../../../locales/iec104.ts';
import type { PointRow } from './pointRows.ts';
import { formatRaw, isUsable, skippedTypes, type LinkTest } from './tested.ts';

/** `isWhole`: no point has been added or changed since the test. */
const props = defineProps<{ result: LinkTest; rows: PointRow[]; isWhole: boolean }>();
defineEmits<{ add: [address: number] }>();

const failures = computed(() => props.result.points.filter((reading) => !isUsable(reading)));
const reasons = computed(() =>
  Map.groupBy(failures.value, (reading) => {
    if (!reading) return 'missing';
    return reading.flag ? 'flagged' : 'impossible';
  }),
);
const others = computed(() => {
  const listed = new Set(props.rows.map(({ address }) => objectAddressOf(address)));
  return props.result.others.filter(({ address }) => !listed.has(address));
});
const otherCount = computed(() => props.result.otherCount - props.result.others.length + others.value.length);
const skipped = computed(() => skippedTypes(props.result.unknownTypes));

const columns = computed<Column<LinkTest['others'][number]>[]>(() => [
  { label: t('address'), text: ({ address }) => shownAddress(address), sortBy: ({ address }) => address },
  { label: t('type'), numeric: true, text: ({ type }) => type },
  { label: t('sent'), numeric: true, text: ({ raw }) => formatRaw(raw) },
  { key: 'add', label: t('add') },
]);
</script>

<template>
  <NoticeBar v-if="result.fault" tone="warning" :title="t('linkFailed')">{{ say(result.fault) }}</NoticeBar>
  <template v-else-if="isWhole && rows.length === result.points.length">
    <NoticeBar
      v-if="failures.length"
      tone="warning"
      :title="t('testFailed', { count: failures.length, total: rows.length })"
    >
      <p v-for="[reason, { length }] in reasons" :key="reason">{{ t(reason, { count: length }) }}</p>
    </NoticeBar>
    <NoticeBar v-else>{{ t(rows.length ? 'testPassed' : 'testAnswered') }}</NoticeBar>
  </template>
  <p v-if="skipped" class="muted">{{ skipped }}</p>
  <details v-if="otherCount" :open="!result.points.length">
    <summary>{{ t('others', { count: otherCount }) }}</summary>
    <p v-if="otherCount > others.length" class="muted">{{ t('firstOthers', { count: others.length }) }}</p>
    <DataTable :caption="t('others', { count: otherCount })" :columns :rows="others" :max-height="200">
      <template #add="{ row }">
        <button
          type="button"
          class="small"
          :aria-label="t('addOther', { address: row.address })"
          @click="$emit('add', row.address)"
        >
          {{ t('add') }}…
        </button>
      </template>
    </DataTable>
  </details>
</template>
