<script setup lang="ts">
import { computed, ref } from 'vue';
import { devicesOf } from '../../../engine/devices/index.ts';
import type { DeviceOut } from '../../../main/service/outages/devicesOut.ts';
import { useAction } from '../../client/useAction.ts';
import { formatDay } from '../../format.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/outages.ts';
import { useConfirmation, usePreferences, useSites } from '../../stores/index.ts';
import { FormField, JobProgress, ModalDialog, NoticeBar, SignatureFields } from '../index.ts';

const props = defineProps<{
  /** The device to return to service. Without it, one is chosen to take out. */
  returning?: string;
  out: DeviceOut[];
}>();
const emit = defineEmits<{ close: [] }>();
const sites = useSites();
const preferences = usePreferences();
const confirmation = useConfirmation();
const action = useAction(props.returning ? 'outages.end' : 'outages.begin');
const words = props.returning ? 'return' : 'takeOut';

const options = (sites.current ? devicesOf(sites.current.site) : [])
  .filter(({ id }) => !props.out.some(({ device, cause }) => device === id && cause === 'outage'))
  .map(({ id, type }) => ({ value: id, label: `${id} · ${common(type)}` }));
const device = ref(props.returning ?? options.at(0)?.value ?? '');
const note = ref('');
const failures = ref<string[]>([]);
const isOpen = computed(() => failures.value.length === 0);

async function submit(): Promise<void> {
  const days = await action.run({
    siteId: sites.id,
    device: device.value,
    operator: preferences.operator,
    note: note.value,
  });
  if (!days) return;
  confirmation.show(t(props.returning ? 'nowBack' : 'nowOut', { device: device.value }));
  failures.value = days.flatMap((one) => ('failure' in one ? `${formatDay(one.day)} · ${say(one.failure)}` : []));
  if (isOpen.value) emit('close');
}
</script>

<template>
  <ModalDialog
    :title="t(`${words}Title`, { device })"
    :confirm="isOpen ? t(words) : undefined"
    :disabled="action.isRunning"
    :error="action.error"
    @close="emit('close')"
    @submit="submit"
  >
    <template v-if="isOpen">
      <FormField v-if="!returning" v-model="device" :options :label="common('device')" />
      <p class="muted">{{ t(`${words}Effect`) }}</p>
      <SignatureFields v-model="note" />
      <JobProgress :label="common('solving')" :job="action" />
    </template>
    <NoticeBar v-else tone="warning" :title="t('notReplanned')">
      <p v-for="failure in failures" :key="failure">{{ failure }}</p>
    </NoticeBar>
  </ModalDialog>
</template>
