<script setup lang="ts">
import { computed, nextTick, ref, shallowRef, useTemplateRef, watch } from 'vue';
import { MINUTE_MS } from '../../../engine/common/time.ts';
import { findChannel, type SiteChannel } from '../../../engine/measurements/channels.ts';
import type { ChannelUnit } from '../../../engine/measurements/quantities.ts';
import type { OutputOf } from '../../../main/service/protocol.ts';
import { faultAt } from '../../client/client.ts';
import { useAction } from '../../client/useAction.ts';
import { ErrorState, FormField, ModalDialog, NoticeBar, OperatorField } from '../../components/index.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t as forms } from '../../locales/forms.ts';
import { t } from '../../locales/live.ts';
import { t as meters } from '../../locales/meters.ts';
import { useClock, usePreferences, useSites } from '../../stores/index.ts';
import { nameOfLabel, usualUnitOf } from './channels.ts';
import ChannelSearch from './ChannelSearch.vue';
import TypedValueField from './TypedValueField.vue';
import { useChannels } from './useChannels.ts';

/** More would not fit the window. The rest are found by searching. */
const MOST_OFFERED = 15;

interface Entry {
  channel: SiteChannel;
  value?: number;
  unit?: ChannelUnit;
}

const props = defineProps<{ offered: SiteChannel[] }>();
const emit = defineEmits<{ close: [] }>();

const sites = useSites();
const clock = useClock();
const preferences = usePreferences();
const channels = useChannels();
const questioning = useAction('live.question');
const entering = useAction('live.enter');
const fields = useTemplateRef<HTMLElement>('fields');
const notice = useTemplateRef<HTMLElement>('notice');

const entryOf = (channel: SiteChannel): Entry => ({ channel, unit: usualUnitOf(channel) });
const firstLabels = new Set([
  'gridKw',
  `voltage:${sites.current?.site.network.source}`,
  ...props.offered
    .toSorted((a, b) => Number(a.accuracy !== 'pu') - Number(b.accuracy !== 'pu'))
    .map(({ label }) => label),
]);
const entries = ref(
  [...firstLabels]
    .slice(0, MOST_OFFERED)
    .flatMap((label) => findChannel(channels.value, label) ?? [])
    .map(entryOf),
);
const minutesAgo = ref(0);
const sent = ref<string[]>([]);
const questions = shallowRef<OutputOf<'live.question'>>([]);
const isConfirmed = ref(false);

const ages = computed(() =>
  [0, 5, 10, 15, 30, 45, 60].map((count) => ({
    value: count,
    label: count ? t('minutesAgo', { count }) : common('now'),
  })),
);
const values = computed(() =>
  entries.value.flatMap(({ channel, value, unit }) =>
    value === undefined ? [] : [{ channel: channel.label, value, unit }],
  ),
);
const valuesKey = (): string => JSON.stringify(values.value);
const error = computed(() => questioning.error ?? entering.error);
const errorOf = (label: string): string | undefined => faultAt(error.value, 'values', sent.value.indexOf(label));
const isBusy = computed(() => questioning.isRunning || entering.isRunning);

// A confirmation holds only for the values that were questioned.
watch(valuesKey, () => {
  questions.value = [];
  isConfirmed.value = false;
});

async function add(channel: SiteChannel): Promise<void> {
  const known = entries.value.findIndex((entry) => entry.channel.label === channel.label);
  const at = known < 0 ? entries.value.push(entryOf(channel)) - 1 : known;
  await nextTick();
  fields.value?.children[at].querySelector<HTMLElement>('input, select')?.focus();
}

/** The other questions still stand, so they are asked again. */
async function correct(label: string, value: number): Promise<void> {
  const at = entries.value.findIndex(({ channel }) => channel.label === label);
  entries.value[at].value = value;
  await add(entries.value[at].channel);
  await isBelieved();
}

async function isBelieved(): Promise<boolean> {
  const asked = valuesKey();
  const answer = await questioning.run({ siteId: sites.id, values: values.value });
  if (!answer || asked !== valuesKey()) return false;
  questions.value = answer;
  await nextTick();
  notice.value?.scrollIntoView({ block: 'nearest' });
  return answer.length === 0;
}

async function enter(): Promise<void> {
  sent.value = values.value.map(({ channel }) => channel);
  entering.error = undefined;
  if (!isConfirmed.value && !(await isBelieved())) return;
  const timeMs = minutesAgo.value ? Math.floor(clock.nowMs) - MINUTE_MS * minutesAgo.value : undefined;
  if (await entering.run({ siteId: sites.id, operator: preferences.operator, timeMs, values: values.value }))
    emit('close');
}
</script>

<template>
  <ModalDialog
    :title="t('typeTitle')"
    wide
    :confirm="common('save')"
    :disabled="isBusy || !values.length"
    @close="emit('close')"
    @submit="enter"
  >
    <p class="muted">{{ t('typeHint') }}</p>
    <div ref="fields" class="form-grid">
      <TypedValueField
        v-for="entry in entries"
        :key="entry.channel.label"
        v-model="entry.value"
        v-model:unit="entry.unit"
        :channel="entry.channel"
        :error="errorOf(entry.channel.label)"
      />
    </div>
    <ChannelSearch :label="meters('findAnother')" :channels @pick="add" />
    <div class="form-grid">
      <FormField v-model="minutesAgo" :label="t('readAt')" :options="ages" />
      <OperatorField />
    </div>
    <div v-if="questions.length" ref="notice">
      <NoticeBar tone="warning" :title="t('questioned', { count: questions.length })">
        <p v-for="{ channel, reason, likely } in questions" :key="channel">
          {{ nameOfLabel(channels, channel) }} · {{ say(reason) }}
          <button v-if="likely" type="button" class="small" @click="correct(channel, likely.value)">
            {{ forms('use', { value: likely.shown }) }}
          </button>
        </p>
        <FormField v-model="isConfirmed" type="checkbox" :label="t('isAsRead')" required />
      </NoticeBar>
    </div>
    <ErrorState v-if="!sent.some(errorOf)" :error />
  </ModalDialog>
</template>
