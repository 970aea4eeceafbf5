<script setup lang="ts">
import { computed } from 'vue';
import { PanelCard, StatusBadge } from '../../components/index.ts';
import { t } from '../../locales/diagram.ts';
import { t as meters } from '../../locales/meters.ts';
import { t as plan } from '../../locales/plan.ts';
import BackButton from './BackButton.vue';
import { branchName, tieName, type Layout, type Node } from './layout.ts';
import MarkLists from './MarkLists.vue';
import type { Marks, Selection } from './marks.ts';
import type { Snapshot } from './snapshot.ts';
import { basisWord, flagOf, flowFacts } from './wording.ts';

const props = defineProps<{ name: string; layout: Layout; node: Node; snapshot: Snapshot; marks: Marks }>();
const selection = defineModel<Selection>();

const feed = computed(() => (branchName(props.node) === props.name ? props.node.feed : undefined));
const ends = computed(() =>
  feed.value ? [feed.value.parent, props.node] : props.layout.ties.find((tie) => tieName(tie) === props.name),
);
const facts = computed(() => {
  const [read] = props.marks.switches;
  const position = read ? meters(read.isClosed ? 'closed' : 'open') : '';
  return [[t('switchPosition'), position], ...(feed.value ? flowFacts(props.snapshot, props.node) : [])].filter(
    ([, value]) => value,
  );
});
</script>

<template>
  <PanelCard
    :title="plan('branchNumber', { id: name })"
    :note="feed || marks.switches.length ? basisWord(snapshot) : t('openTie')"
  >
    <template #actions>
      <StatusBadge v-if="feed && snapshot.flow(node)?.isOverloaded" tone="alarm">{{ t('overloaded') }}</StatusBadge>
      <BackButton @click="selection = undefined" />
    </template>
    <dl v-if="facts.length" class="facts">
      <template v-for="[label, value] in facts" :key="label">
        <dt>{{ label }}</dt>
        <dd>{{ value }}</dd>
      </template>
    </dl>
    <div class="row">
      <button
        v-for="end in ends"
        :key="end.bus.id"
        type="button"
        class="small"
        @click="selection = { busId: end.bus.id }"
      >
        {{ flagOf(snapshot, end) }}
      </button>
    </div>
    <MarkLists :marks />
  </PanelCard>
</template>
