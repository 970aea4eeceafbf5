<script setup lang="ts">
import { computed } from 'vue';
import { PanelCard } from '../../components/index.ts';
import { common } from '../../locales/common.ts';
import { say } from '../../i18n.ts';
import { t } from '../../locales/sites.ts';
import { useDraft } from './draft.ts';
import { fieldsOf, type List } from '../../../engine/site/form.ts';
import { listAt } from './paths.ts';
import SiteField from './SiteField.vue';

const { list } = defineProps<{ list: List; note: string }>();

const draft = useDraft();
const items = computed(() => listAt(draft.site, list.path));

const insertAt = (index: number): void => draft.set(list.path, items.value.toSpliced(index, 0, list.newItem({})));
</script>

<template>
  <PanelCard :title="say(list.title)" :note>
    <template v-if="$slots.actions" #actions><slot name="actions" /></template>
    <slot />
    <div
      v-for="(_, index) in items"
      :key="index"
      class="entry"
      role="group"
      :aria-label="t('row', { number: index + 1 })"
    >
      <SiteField v-for="field in fieldsOf(list.groups)" :key="field.label.en" :field :at="[...list.path, index]" />
      <div class="row">
        <button type="button" class="quiet" @click="draft.set(list.path, items.toSpliced(index, 1))">
          {{ common('remove') }}
        </button>
        <button v-if="index < items.length - 1" type="button" class="quiet" @click="insertAt(index + 1)">
          {{ t('insertBelow') }}
        </button>
      </div>
    </div>
    <div class="row">
      <button type="button" @click="insertAt(items.length)">{{ say(list.add) }}</button>
    </div>
  </PanelCard>
</template>

<style scoped>
.entry {
  display: grid;
  grid-auto-columns: 220px;
  grid-auto-flow: column;
  gap: var(--gap);
  align-items: start;
}

.entry > .row {
  margin-top: 20px;
}
</style>
