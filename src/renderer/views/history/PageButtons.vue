<script setup lang="ts" generic="Key">
import { t } from '../../locales/history.ts';

/** Where the next older page starts, if there is one. */
defineProps<{ older?: Key }>();
/** The starts of the pages that have been passed; the last is that of the page on show. */
const starts = defineModel<Key[]>({ required: true });
</script>

<template>
  <div v-if="starts.length || older !== undefined" class="row">
    <button type="button" class="small push" :disabled="!starts.length" @click="starts = starts.slice(0, -1)">
      {{ t('newer') }}
    </button>
    <button type="button" class="small" :disabled="older === undefined" @click="starts = [...starts, older as Key]">
      {{ t('older') }}
    </button>
  </div>
</template>
