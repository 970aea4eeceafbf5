<script setup lang="ts">
import { computed } from 'vue';
import type { Path } from '../../../engine/site/fault.ts';
import { fieldsOf, type List } from '../../../engine/site/form.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/sites.ts';
import { useDraft } from './draft.ts';
import { listAt } from './paths.ts';
import SiteField from './SiteField.vue';

/** A short list within the item at `at`. */
const { list, at } = defineProps<{ list: List; at: Path }>();

const draft = useDraft();
const path = computed(() => [...at, ...list.path]);
const items = computed(() => listAt(draft.site, path.value));
</script>

<template>
  <h2>{{ say(list.title) }}</h2>
  <p v-if="list.note" class="muted">{{ say(list.note) }}</p>
  <div
    v-for="(_, index) in items"
    :key="index"
    class="entry"
    role="group"
    :aria-label="t('row', { number: index + 1 })"
  >
    <SiteField v-for="field in fieldsOf(list.groups)" :key="field.label.en" :field :at="[...path, index]" />
    <button type="button" class="quiet" @click="draft.set(path, items.toSpliced(index, 1))">
      {{ common('remove') }}
    </button>
  </div>
  <div class="row">
    <button type="button" @click="draft.set(path, [...items, list.newItem({})])">{{ say(list.add) }}</button>
  </div>
</template>

<style scoped>
.entry {
  display: flex;
  gap: 8px;
  align-items: start;
}

.entry > .field {
  flex: 1;
}

.entry > button {
  margin-top: 20px;
}
</style>
