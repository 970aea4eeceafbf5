<script setup lang="ts">
import { computed, ref, shallowRef, watch } from 'vue';
import { shownAddress } from '../../../../engine/common/typed/objectAddress.ts';
import type { Radix } from '../../../../engine/formats/points/headings.ts';
import type { ListedPoint, PointList } from '../../../../engine/formats/points/readPoints.ts';
import type { ChannelUnit } from '../../../../engine/measurements/quantities.ts';
import { ServiceError } from '../../../client/client.ts';
import type { Upload } from '../../../client/files.ts';
import { useAction } from '../../../client/useAction.ts';
import {
  DataTable,
  ErrorState,
  FormField,
  LoadingState,
  ModalDialog,
  NoticeBar,
  type Column,
} from '../../../components/index.ts';
import { say, sentences } from '../../../i18n.ts';
import { t } from '../../../locales/iec104.ts';
import { useSites } from '../../../stores/index.ts';
import { signOf } from '../channels.ts';
import { mergedRows, rowOf, type PointRow } from './pointRows.ts';

const props = defineProps<{
  file: Upload;
  role: 'link' | 'station';
  rows: PointRow[];
  nameOf: (label: string) => string;
  unitsOf?: (label: string) => ChannelUnit[];
}>();
const emit = defineEmits<{ close: []; take: [rows: PointRow[]] }>();

const sites = useSites();
const reading = useAction('points.read', { isDisposable: true });
const list = shallowRef<PointList>();
const chosen = ref<Radix>();

async function read(): Promise<void> {
  list.value = undefined;
  list.value = await reading.run({ siteId: sites.id, role: props.role, file: props.file, radix: chosen.value });
}
watch(chosen, read, { immediate: true });

const question = computed(() =>
  reading.error instanceof ServiceError
    ? reading.error.failure.faults.find(({ code }) => code === 'points.radix')
    : undefined,
);
const radix = computed(() => chosen.value ?? list.value?.radix ?? undefined);
const radixes = computed(() => [
  ...(radix.value ? [] : [{ value: undefined, label: t('chooseRadix') }]),
  ...t.options('decimal', 'hex'),
]);
const added = computed(() => list.value?.points.map(rowOf) ?? []);
const changedCount = computed(() => {
  const channels = new Set(added.value.map(({ channel }) => channel));
  return props.rows.filter(({ channel }) => channels.has(channel)).length;
});

function unitOf({ channel, unit = props.unitsOf?.(channel).at(0) }: ListedPoint): string {
  return unit ? signOf(unit) : '';
}

const columns = computed<Column<ListedPoint>[]>(() => [
  { label: t(props.role === 'station' ? 'setPoint' : 'channel'), text: ({ channel }) => props.nameOf(channel) },
  {
    label: t('address'),
    numeric: true,
    text: ({ address }) => shownAddress(address),
    sortBy: ({ address }) => address,
  },
  ...(props.unitsOf
    ? [
        { label: t('scale'), numeric: true, text: ({ scale }: ListedPoint) => scale },
        { label: t('offset'), numeric: true, text: ({ offset }: ListedPoint) => offset },
        { label: t('unit'), text: unitOf },
      ]
    : []),
]);
</script>

<template>
  <ModalDialog :title="t('importTitle', { name: file.name })" wide @close="emit('close')">
    <NoticeBar v-if="question" tone="warning" :title="say(question.place)">
      {{ sentences(say(question.cause), say(question.cure)) }}
    </NoticeBar>
    <div v-if="question || radix" class="row">
      <FormField :model-value="radix" :label="t('radix')" :options="radixes" @update:model-value="chosen = $event" />
    </div>
    <LoadingState v-if="reading.isRunning" />
    <ErrorState v-else-if="!question" :error="reading.error" :title="t('unreadable')" />
    <template v-if="list">
      <NoticeBar :title="t('found', { count: list.points.length })">
        <template v-for="(count, lack) in list.skipped" :key="lack">
          <p v-if="count">{{ t(lack, { count }) }}</p>
        </template>
        <p v-for="note in list.notes" :key="note.en">{{ say(note) }}</p>
      </NoticeBar>
      <DataTable :caption="t('importTitle', { name: file.name })" :columns :rows="list.points" :max-height="260" />
      <p class="muted">
        {{ sentences(rows.length && t('mergeEffect', { total: rows.length, count: changedCount }), t('notSavedYet')) }}
      </p>
    </template>
    <template v-if="list" #actions>
      <button v-if="rows.length" type="button" @click="emit('take', mergedRows(rows, added))">{{ t('merge') }}</button>
      <button type="button" class="primary" @click="emit('take', added)">
        {{ t(rows.length ? 'replace' : 'usePoints') }}
      </button>
    </template>
  </ModalDialog>
</template>
