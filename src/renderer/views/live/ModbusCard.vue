<script setup lang="ts">
import { computed, reactive, ref, shallowRef, useTemplateRef, watch } from 'vue';
import { halfWidth } from '../../../engine/common/typed/characters.ts';
import { findChannel, type SiteChannel } from '../../../engine/measurements/channels.ts';
import type { LiveSettings } from '../../../main/service/live/settings.ts';
import type { OutputOf } from '../../../main/service/protocol.ts';
import type { ModbusLink } from '../../../main/telemetry/modbus/registerMap.ts';
import { faultAt } from '../../client/client.ts';
import { useAction } from '../../client/useAction.ts';
import { ErrorState, FormField, ModalDialog, NoticeBar, PanelCard, TabBar } from '../../components/index.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t as live } from '../../locales/live.ts';
import { t as meters } from '../../locales/meters.ts';
import { t } from '../../locales/modbus.ts';
import { useSites } from '../../stores/index.ts';
import { usualUnitOf } from './channels.ts';
import ChannelSearch from './ChannelSearch.vue';
import { addPart, endLoneSums, isBlank, isFinished, newLink, nextRegister, registersOf } from './modbusLinks.ts';
import RegisterTable from './RegisterTable.vue';
import { useChannels } from './useChannels.ts';
import { useConfigure } from './useConfigure.ts';

const props = defineProps<{ settings: LiveSettings }>();

const sites = useSites();
const channels = useChannels();
const { saving, isSaved, save } = useConfigure();
const testing = useAction('live.testLink');
const form = useTemplateRef<HTMLFormElement>('form');

const stored = [props.settings.modbus ?? [], props.settings.moreModbus].flat();
const links = reactive<ModbusLink[]>(
  stored.length
    ? stored.map((one) => ({ ...one, registers: one.registers.map((register) => ({ ...register })) }))
    : [newLink()],
);
const shown = ref(0);
const link = computed(() => links[shown.value]);
const readsModbus = ref(props.settings.readsModbus || !stored.length);
const readings = shallowRef<OutputOf<'live.testLink'>>();
const unfinished = ref<number>();
/** The row whose channel is being chosen, or what a new row is to be. */
const choosing = ref<number | 'register' | 'part'>();

const tabs = computed(() =>
  links.map(({ host, port }, i) => ({
    value: String(i),
    label: `${t('link', { number: i + 1 })}${host && ` · ${host}:${port ?? ''}`}`,
  })),
);
const error = computed(() => saving.error ?? testing.error);
const offered = computed(() => {
  const own = typeof choosing.value === 'number' ? link.value.registers[choosing.value] : undefined;
  const others = links.flatMap(({ registers }) => registers).filter((register) => register !== own);
  const mapped = new Set(others.map(({ channel }) => findChannel(channels.value, channel)));
  return channels.value.filter((channel) => mapped.has(channel) === (choosing.value === 'part'));
});
const failures = computed(() => readings.value?.filter(({ isPossible }) => !isPossible) ?? []);
const reasons = computed(() => new Set(failures.value.map(({ fault }) => (fault ? say(fault) : t('implausible')))));

// What was tested or saved is no longer what is on screen.
watch([links, readsModbus], () => {
  readings.value = saving.error = testing.error = unfinished.value = undefined;
  isSaved.value = false;
});
watch(shown, () => (readings.value = testing.error = undefined));

/** Of a field of the link that is shown. */
function faultOf(...ending: (string | number)[]): string | undefined {
  if (!saving.error || links.length === 1) return faultAt(error.value, ...ending);
  return faultAt(saving.error, ...(shown.value ? ['moreModbus', shown.value - 1] : ['modbus']), ...ending);
}

/** The browser checks only the fields in sight, so a link is checked when it is left. */
function show(index: number): void {
  if (form.value?.reportValidity()) shown.value = index;
}

function addLink(): void {
  if (form.value?.reportValidity()) shown.value = links.push(newLink()) - 1;
}

function removeLink(): void {
  links.splice(shown.value, 1);
  if (!links.length) links.push(newLink());
  shown.value = Math.min(shown.value, links.length - 1);
  endLoneSums(links, channels.value);
}

function removeRegister(index: number): void {
  link.value.registers.splice(index, 1);
  endLoneSums(links, channels.value);
}

function choose(channel: SiteChannel): void {
  const { registers } = link.value;
  const register = typeof choosing.value === 'number' ? registers[choosing.value] : undefined;
  if (choosing.value === 'part') addPart(link.value, registersOf(links, channels.value, channel), channel);
  else if (!register) registers.push(nextRegister(link.value, channel));
  else if (register.channel !== channel.label) {
    Object.assign(register, { channel: channel.label, unit: usualUnitOf(channel), sum: undefined });
    endLoneSums(links, channels.value);
  }
  choosing.value = undefined;
}

async function test(): Promise<void> {
  if (!form.value?.reportValidity()) return;
  const state = (): string => JSON.stringify([shown.value, links]);
  const tested = state();
  readings.value = saving.error = undefined;
  const others = links.filter((other) => other !== link.value && isFinished(other));
  const replies = await testing.run({ siteId: sites.id, modbus: link.value, others });
  if (tested === state()) readings.value = replies;
}

async function submit(): Promise<void> {
  if (links.length === 1 && isBlank(links[0])) return save({ modbus: null, moreModbus: [], readsModbus: false });
  const index = links.findIndex((one) => !isFinished(one));
  if (index >= 0) return void (shown.value = unfinished.value = index);
  const [modbus, ...moreModbus] = links;
  await save({ modbus, moreModbus, readsModbus: readsModbus.value });
}
</script>

<template>
  <PanelCard :title="live('modbus')" :note="t('readOnly')">
    <template #actions>
      <button v-if="links.length > 1 || !isBlank(link)" type="button" class="small" @click="removeLink">
        {{ t('removeLink') }}
      </button>
      <button type="button" class="small" @click="addLink">{{ t('addLink') }}</button>
    </template>
    <TabBar
      v-if="links.length > 1"
      :model-value="String(shown)"
      :label="t('links')"
      :tabs
      @update:model-value="show(Number($event))"
    />
    <form ref="form" class="stack" @submit.prevent="submit">
      <div :key="`fields ${shown} of ${links.length}`" class="form-grid">
        <FormField
          v-model="link.host"
          @change="link.host = halfWidth(link.host)"
          :label="t('host')"
          :error="faultOf('host')"
          :required="!isBlank(link)"
          maxlength="253"
        />
        <FormField v-model="link.port" :label="t('port')" required :whole="[1, 65535]" />
        <FormField
          v-model="link.pollSeconds"
          :label="t('pollSeconds')"
          :unit="live('seconds')"
          required
          :whole="[1, 900]"
        />
        <FormField v-model="link.timeoutMs" :label="t('timeoutMs')" unit="ms" required :whole="[50, 60000]" />
        <FormField v-model="link.maxGap" :label="t('maxGap')" placeholder="0" :whole="[0, 123]" />
        <FormField v-model="link.maxCount" :label="t('maxCount')" placeholder="125" :whole="[1, 2000]" />
      </div>
      <RegisterTable
        :key="`table ${shown} of ${links.length}`"
        :registers="link.registers"
        :channels
        :readings
        :fault-of="(index, field) => faultOf('registers', index, field)"
        @choose="choosing = $event"
        @remove="removeRegister"
      />
      <p v-if="link.registers.length" class="muted">{{ t('addressHint') }}</p>
      <NoticeBar
        v-if="readings && failures.length"
        tone="warning"
        :title="t('testFailed', { count: failures.length, total: readings.length })"
      >
        <p v-for="reason in reasons" :key="reason">{{ reason }}</p>
      </NoticeBar>
      <NoticeBar v-else-if="readings">{{ t('testPassed') }}</NoticeBar>
      <NoticeBar v-if="unfinished !== undefined" tone="warning">{{
        t('unfinished', { number: unfinished + 1 })
      }}</NoticeBar>
      <ErrorState :error />
      <div class="row">
        <button type="button" @click="choosing = 'register'">{{ t('addRegister') }}</button>
        <button type="button" :disabled="links.every(({ registers }) => !registers.length)" @click="choosing = 'part'">
          {{ t('addPart') }}
        </button>
        <button
          type="button"
          :disabled="!link.registers.length || testing.isRunning"
          :aria-busy="testing.isRunning"
          @click="test"
        >
          {{ t('test') }}
        </button>
        <FormField v-model="readsModbus" class="push" type="checkbox" :label="t('readsModbus')" />
        <span role="status" class="muted">{{ isSaved ? live('saved') : '' }}</span>
        <button class="primary" :disabled="saving.isRunning">{{ common('save') }}</button>
      </div>
    </form>
    <ModalDialog
      v-if="choosing !== undefined"
      :title="choosing === 'part' ? t('choosePart') : meters('choose')"
      wide
      @close="choosing = undefined"
    >
      <p v-if="choosing === 'part'" class="muted">{{ t('partHint') }}</p>
      <ChannelSearch :label="meters('find')" :channels="offered" suggests @pick="choose" />
    </ModalDialog>
  </PanelCard>
</template>
