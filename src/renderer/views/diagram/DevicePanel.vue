<script setup lang="ts">
import { computed } from 'vue';
import { MINUTE_MS } from '../../../engine/common/time.ts';
import type { Period } from '../../../engine/dispatch/schedule.ts';
import type { Series } from '../../components/charts/series.ts';
import TimeChart from '../../components/charts/TimeChart.vue';
import { PanelCard } from '../../components/index.ts';
import { formatSpans } from '../../components/plan/periods.ts';
import type { Device } from '../../../engine/devices/kind.ts';
import { formatKvar, formatKw, formatPercent } from '../../format.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/diagram.ts';
import { t as plan } from '../../locales/plan.ts';
import BackButton from './BackButton.vue';
import type { FeederDay } from './feederDay.ts';
import MarkLists from './MarkLists.vue';
import type { Marks, Selection } from './marks.ts';
import type { Snapshot } from './snapshot.ts';
import { basisWord } from './wording.ts';

type SetPoint = Period['devices'][string];

const props = defineProps<{ device: Device; snapshot: Snapshot; marks: Marks; day?: FeederDay }>();
const selection = defineModel<Selection>();

const setPoints = computed<(SetPoint | undefined)[]>(
  () => props.day?.periods.map(({ devices }) => devices[props.device.id]) ?? [],
);
const current = computed(() => props.snapshot.period?.devices[props.device.id]);
const isRenewable = computed(() => props.device.renewable !== undefined);

const facts = computed(() => {
  if (!current.value) return [];
  const { kw, kvar } = current.value;
  // The estimate has only the powers. The rest is shown as its meters read it, where it has any.
  const { on, soc, availableKw }: Partial<SetPoint> = props.snapshot.basis === 'planned' ? current.value : {};
  return [
    [common('status'), on !== undefined && common(on ? 'on' : 'off')],
    [t('activePower'), props.device.hasKw && formatKw(kw)],
    [t('available'), isRenewable.value && availableKw !== undefined && formatKw(availableKw)],
    [t('reactivePower'), props.device.hasKvar && formatKvar(kvar)],
    [plan('stateOfCharge'), soc !== undefined && formatPercent(soc)],
  ].filter(([, value]) => value);
});

const series = computed(() => {
  const { type: colour, store, hasKw, hasKvar } = props.device;
  const values = (read: (setPoint: SetPoint) => number | undefined): (number | undefined)[] =>
    setPoints.value.map((one) => one && read(one));
  const all: (Series | false)[] = [
    hasKw && { label: t('activePower'), colour, type: 'bar', values: values(({ kw }) => kw) },
    isRenewable.value && {
      label: t('available'),
      colour: 'muted',
      type: 'step',
      dashed: true,
      values: values(({ availableKw }) => availableKw),
    },
    hasKvar && {
      label: t('reactivePower'),
      colour: hasKw ? 'accent' : colour,
      type: hasKw ? 'step' : 'bar',
      values: values(({ kvar }) => kvar),
    },
    store !== undefined && {
      label: plan('stateOfCharge'),
      colour: 'load',
      rightUnit: '%',
      values: values(({ soc = NaN }) => 100 * soc),
    },
  ];
  return all.filter((one) => one !== false);
});
const unit = computed(() => [props.device.hasKw && 'kW', props.device.hasKvar && 'kvar'].filter(Boolean).join(', '));

const dayReasons = computed(() => {
  const timesMs = props.day?.timesMs ?? [];
  const byReason = Map.groupBy(timesMs, (_, at) => {
    const reason = setPoints.value[at]?.reason;
    return reason ? say(reason) : '';
  });
  byReason.delete('');
  return [...byReason].map(([reason, startsMs]) => ({
    reason,
    spans: formatSpans(startsMs, (timesMs[1] - timesMs[0]) / MINUTE_MS),
  }));
});
</script>

<template>
  <PanelCard :title="device.id" :note="[common(device.type), basisWord(snapshot)].filter(Boolean).join(' · ')">
    <template #actions>
      <button type="button" class="quiet small" @click="selection = { busId: device.bus }">
        {{ plan('busNumber', { id: String(device.bus) }) }}
      </button>
      <BackButton @click="selection = undefined" />
    </template>
    <dl v-if="facts.length" class="facts">
      <template v-for="([label, value], at) in facts" :key="at">
        <dt>{{ label }}</dt>
        <dd>{{ value }}</dd>
      </template>
    </dl>
    <p v-if="snapshot.basis === 'estimated' && !marks.meters.length" class="muted">{{ t('noOwnMeter') }}</p>
    <MarkLists :marks />
    <template v-if="current?.reason">
      <h3>{{ t('why') }}</h3>
      <p>{{ say(current.reason) }}</p>
    </template>
    <details v-if="dayReasons.length">
      <summary>{{ t('wholeDay') }}</summary>
      <ul class="plain-list">
        <li v-for="{ reason, spans } in dayReasons" :key="reason">
          <span class="muted">{{ spans }}</span> {{ reason }}
        </li>
      </ul>
    </details>
  </PanelCard>
  <TimeChart v-if="day" :title="t('itsDay')" :unit :height="140" :times-ms="day.timesMs" :series />
</template>
