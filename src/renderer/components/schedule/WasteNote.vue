<script setup lang="ts">
import { PROOF_WORDS, type Proof } from '../../../engine/history/proof.ts';
import { say } from '../../i18n.ts';
import WasteFacts from './WasteFacts.vue';

defineProps<{ proof: Proof; currency: string }>();
</script>

<template>
  <details v-if="proof.wasteFreeGap !== undefined">
    <summary class="muted">{{ say(PROOF_WORDS.whyWasteFree) }}</summary>
    <dl class="facts"><WasteFacts :proof :currency /></dl>
  </details>
</template>

<style scoped>
dl {
  margin: 6px 0 0 16px;
}
</style>
