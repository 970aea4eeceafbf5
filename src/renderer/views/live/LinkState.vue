<script setup lang="ts">
import { computed } from 'vue';
import { StatusBadge } from '../../components/index.ts';
import { formatAge, formatNumber } from '../../format.ts';
import { say, sentences } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t as iec104 } from '../../locales/iec104.ts';
import { t } from '../../locales/live.ts';
import { useClock } from '../../stores/index.ts';
import { nameOfLabel } from './channels.ts';
import { skippedTypes } from './iec104/tested.ts';
import { isFaulty, type ShownLink } from './links.ts';
import { useChannels } from './useChannels.ts';

const MOST_FAULTS = 5;

const props = defineProps<{ link: ShownLink }>();

const clock = useClock();
const channels = useChannels();

const counted = computed(() => {
  const { counts } = props.link;
  if (!counts) return '';
  return sentences(
    iec104('valuesTaken', { count: formatNumber(counts.values) }),
    counts.unmappedValues && iec104('unmappedValues', { count: formatNumber(counts.unmappedValues) }),
    skippedTypes(
      Object.entries(counts.unknownTypes).map(([type, count]) =>
        iec104('typeCount', { type, count: formatNumber(count) }),
      ),
    ),
    counts.otherFrames && iec104('otherFrames', { count: formatNumber(counts.otherFrames) }),
  );
});
</script>

<template>
  <div>
    <div class="row">
      <slot />
      <StatusBadge :tone="isFaulty(link) ? 'warning' : 'normal'">{{ t(link.state) }}</StatusBadge>
      <span v-if="link.lastReadMs" class="muted">
        {{ t('lastRead', { age: formatAge(Math.min(link.lastReadMs, clock.nowMs), clock.nowMs) }) }}
      </span>
      <span v-if="counted" class="muted">{{ counted }}</span>
    </div>
    <p v-for="({ channel, message }, at) in link.faults.slice(0, MOST_FAULTS)" :key="at">
      <template v-if="channel">{{ nameOfLabel(channels, channel) }} · </template>{{ say(message) }}
    </p>
    <p v-if="link.faults.length > MOST_FAULTS" class="muted">
      {{ common('moreFaults', { count: link.faults.length - MOST_FAULTS }) }}
    </p>
  </div>
</template>
