<script setup lang="ts">
import { PROOF_WORDS, type Proof } from '../../../engine/history/proof.ts';
import { formatWithUnit } from '../../format.ts';
import { say } from '../../i18n.ts';
import { t } from '../../locales/plan.ts';
import { formatGap } from './proof.ts';

defineProps<{ proof: Proof; currency: string }>();
</script>

<template>
  <dt>{{ say(PROOF_WORDS.wasteFreeGap) }}</dt>
  <dd>{{ formatGap(proof.wasteFreeGap) }}</dd>
  <dt>{{ say(PROOF_WORDS.wastePenalty) }}</dt>
  <dd>
    {{ t('remarked', { value: formatWithUnit(proof.wastePenalty, currency, 2), remark: say(PROOF_WORDS.notPaid) }) }}
  </dd>
  <dt>{{ say(PROOF_WORDS.bareGap) }}</dt>
  <dd>{{ formatGap(proof.gap) }}</dd>
</template>
