<script setup lang="ts">
import { computed, ref, shallowRef, watch } from 'vue';
import { MINUTE_MS } from '../../../engine/common/time.ts';
import type { RevisionPreview } from '../../../main/service/plans/previews.ts';
import { useAction } from '../../client/useAction.ts';
import { AppIcon, JobProgress, ModalDialog, SignatureFields } from '../../components/index.ts';
import ComparisonPanel from '../../components/schedule/ComparisonPanel.vue';
import type { ScheduleDetail } from '../../components/schedule/useDayVersions.ts';
import { useProposalEnd, type ProposalEvents } from '../../components/schedule/useProposalEnd.ts';
import ViolationNotice from '../../components/schedule/ViolationNotice.vue';
import { devicesOf } from '../../../engine/devices/index.ts';
import WeighingLead from '../../components/schedule/WeighingLead.vue';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/dispatch.ts';
import { t as outages } from '../../locales/outages.ts';
import { useClock, usePreferences } from '../../stores/index.ts';
import PinFields from './PinFields.vue';
import { entriesOf, FURTHER_NOTICE, pinsOf, type PinEntry, type PinTarget } from './pins.ts';

const props = defineProps<{ detail: ScheduleDetail; timeMs: number; target?: PinTarget }>();
const emit = defineEmits<ProposalEvents>();

const { summary, site, timeline } = props.detail;
const preferences = usePreferences();
const end = useProposalEnd(emit);
const previewing = useAction('plans.preview', { isDisposable: true });
const proposing = useAction('plans.propose');
const preview = shallowRef<RevisionPreview>();
const note = ref('');
const devices = devicesOf(site);
const { nowMs: openedMs } = useClock();
const boundsMs = changeableBounds(openedMs);
const isOpenEnded = openedMs < boundsMs[boundsMs.length - 1];

/** Hours that have run under the active schedule cannot be changed. */
function changeableBounds(nowMs: number): number[] {
  const stepMs = summary.stepMinutes * MINUTE_MS;
  const last = timeline[timeline.length - 1];
  const endMs = last.timeMs + last.minutes * MINUTE_MS;
  const isRunning = summary.state === 'active' && nowMs < endMs;
  const count = (endMs - summary.startMs) / stepMs + 1;
  const all = Array.from({ length: count }, (_, index) => summary.startMs + index * stepMs);
  return all.filter((boundMs) => !isRunning || boundMs + stepMs > nowMs);
}

/** Starts from what the device does at that time, so that the operator edits a real value. */
function entryFor(target: PinTarget, atMs: number): PinEntry {
  const index = Math.max(
    0,
    boundsMs.slice(0, -1).findLastIndex((boundMs) => boundMs <= atMs),
  );
  const [fromMs, toMs] = boundsMs.slice(index);
  const { tap, devices: setPoints } = timeline.findLast(({ timeMs }) => timeMs <= fromMs) ?? timeline[0];
  if (target === null) return { target, action: 'hold', fromMs, toMs, tap };
  const quantity = devices.find(({ id }) => id === target)?.hasKw ? 'kw' : 'kvar';
  return { target, action: 'hold', fromMs, toMs, [quantity]: Math.trunc(setPoints[target][quantity]) };
}

const entries = ref(entriesOf(props.detail));
const add = (target: PinTarget = devices.at(0)?.id ?? null): number =>
  entries.value.push(entryFor(target, props.timeMs));
if (props.target !== undefined || entries.value.length === 0) add(props.target);

function retarget(index: number, target: PinTarget): void {
  const { fromMs, toMs } = entries.value[index];
  const entry = entryFor(target, fromMs);
  if (toMs !== FURTHER_NOTICE) entry.toMs = toMs;
  else if (target !== null) Object.assign(entry, { toMs, action: 'out' });
  entries.value[index] = entry;
}

const request = computed(() => JSON.stringify(pinsOf(entries.value)));
watch(request, () => (preview.value = undefined));

async function solve(): Promise<void> {
  const asked = request.value;
  const result = await previewing.run({ scheduleId: summary.id, ...pinsOf(entries.value) });
  if (asked === request.value) preview.value = result;
}

async function propose({ previewId }: RevisionPreview): Promise<void> {
  end(await proposing.run({ previewId, operator: preferences.operator, note: note.value }));
}
</script>

<template>
  <ModalDialog
    :title="t('pinTitle')"
    wide
    :confirm="t(preview ? 'propose' : 'preview')"
    :disabled="proposing.isRunning"
    :error="previewing.error ?? proposing.error"
    @close="emit('close')"
    @submit="preview ? propose(preview) : solve()"
  >
    <p class="muted">{{ t('pinLead') }}</p>
    <fieldset v-for="(_, index) in entries" :key="index" :aria-label="t('pinNumber', { number: index + 1 })">
      <PinFields v-model="entries[index]" :site :bounds-ms :is-open-ended @retarget="retarget(index, $event)" />
      <button
        type="button"
        class="quiet"
        :aria-label="t('removePin', { number: index + 1 })"
        @click="entries.splice(index, 1)"
      >
        <AppIcon name="close" />
      </button>
    </fieldset>
    <div class="row">
      <button type="button" class="small" @click="add()">{{ t('addPin') }}</button>
      <span v-if="!entries.length" class="muted">{{ t('noPins') }}</span>
    </div>
    <p v-if="entries.some(({ toMs }) => toMs === FURTHER_NOTICE)" class="muted">{{ outages('pinEffect') }}</p>
    <JobProgress :label="common('solving')" :job="previewing" />
    <template v-if="preview">
      <ViolationNotice :schedule="preview.schedule" :is-weighed="preview.weighing !== null" />
      <WeighingLead
        v-if="preview.weighing"
        :weighing="preview.weighing"
        :schedule="preview.schedule"
        subject="change"
      />
      <ComparisonPanel
        :comparison="preview.weighing ?? preview.comparison"
        :labels="{ a: t('before'), b: t('after') }"
        :currency="site.currency"
        brief
      />
      <div class="columns">
        <SignatureFields v-model="note" />
      </div>
    </template>
  </ModalDialog>
</template>

<style scoped>
fieldset {
  display: grid;
  grid-template-columns: 2.2fr 1.1fr 1.1fr 1.3fr 2.2fr auto;
  align-items: start;
  gap: 8px;
}

fieldset > button {
  margin-top: 21px;
}
</style>
