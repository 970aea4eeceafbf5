<script setup lang="ts">
import { shallowRef } from 'vue';
import type { Item } from '../../../engine/site/form.ts';
import type { OutputOf } from '../../../main/service/protocol.ts';
import { ErrorState, NoticeBar } from '../../components/index.ts';
import { t } from '../../locales/sites.ts';
import { useDraft } from './draft.ts';
import { placeOf } from './faults.ts';
import { mergeSites } from './merge.ts';

/** `newer` is a version of the site that was saved after the draft was begun. */
defineProps<{ newer?: OutputOf<'sites.get'> }>();

const MOST_LISTED = 12;

const draft = useDraft();
const carried = shallowRef<{ version: number; clashes: string[] }>();

function carryOver({ site: newer, summary }: OutputOf<'sites.get'>): void {
  const { site, clashes } = mergeSites(draft.base?.site, draft.site, newer);
  draft.rebase(site as Item, { siteId: summary.id, version: summary.version, site: newer });
  carried.value = { version: summary.version, clashes: clashes.map((path) => placeOf(draft.site, path).title) };
}
</script>

<template>
  <ErrorState :error="draft.keepingError" :title="t('notKept')" @retry="draft.flush()" />
  <NoticeBar v-if="newer" tone="warning" :title="t('overtaken', { version: newer.version })">
    <p>{{ t('overtakenAdvice') }}</p>
    <template #actions>
      <button type="button" class="primary" @click="carryOver(newer)">
        {{ t('carryOver', { version: newer.version }) }}
      </button>
      <button type="button" @click="draft.open(newer.site, newer.summary)">{{ t('discard') }}</button>
    </template>
  </NoticeBar>
  <NoticeBar
    v-else-if="carried"
    :tone="carried.clashes.length ? 'warning' : 'info'"
    :title="t('carriedOver', { version: carried.version })"
  >
    <template v-if="carried.clashes.length">
      <p>{{ t('clashes', { count: carried.clashes.length }) }}</p>
      <p v-for="(place, at) in carried.clashes.slice(0, MOST_LISTED)" :key="at">{{ place }}</p>
    </template>
  </NoticeBar>
</template>
