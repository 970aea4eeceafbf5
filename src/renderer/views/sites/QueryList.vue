<script setup lang="ts">
import type { Item } from '../../../engine/site/form.ts';
import type { FieldQuery } from '../../../engine/site/queries/query.ts';
import { NoticeBar } from '../../components/index.ts';
import { say } from '../../i18n.ts';
import { t as forms } from '../../locales/forms.ts';
import { t } from '../../locales/sites.ts';
import { placeOf } from './faults.ts';

defineProps<{
  site: Item | undefined;
  queries: FieldQuery[];
  /** Offers each likely value as a button. */
  onUse?: (query: FieldQuery) => void;
}>();
</script>

<template>
  <NoticeBar
    v-if="queries.length"
    class="queries"
    tabindex="0"
    tone="warning"
    :title="t('queries', { count: queries.length })"
  >
    <p v-for="query in queries" :key="query.path.join()">
      <strong>{{ placeOf(site, query.path).title }}</strong>
      {{ say(query.question) }}
      <button v-if="onUse && query.likely" type="button" class="quiet small" @click="onUse(query)">
        {{ forms('use', { value: query.likely.shown }) }}
      </button>
    </p>
  </NoticeBar>
</template>

<style scoped>
.queries {
  align-items: start;
  max-height: 240px;
  overflow-y: auto;
}
</style>
