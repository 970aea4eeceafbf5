<script setup lang="ts">
import { computed, reactive, ref, shallowRef, watch } from 'vue';
import { halfWidth } from '../../../engine/common/typed/characters.ts';
import { findChannel, type SiteChannel } from '../../../engine/measurements/channels.ts';
import type { LiveSettings } from '../../../main/service/live/settings.ts';
import type { OutputOf } from '../../../main/service/protocol.ts';
import type { ModbusLink } from '../../../main/telemetry/modbus/registerMap.ts';
import { faultAt } from '../../client/client.ts';
import { useAction } from '../../client/useAction.ts';
import { ErrorState, FormField, ModalDialog, NoticeBar, PanelCard } from '../../components/index.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/live.ts';
import { t as meters } from '../../locales/meters.ts';
import { useSites } from '../../stores/index.ts';
import { usualUnitOf } from './channels.ts';
import ChannelSearch from './ChannelSearch.vue';
import RegisterTable from './RegisterTable.vue';
import { useChannels } from './useChannels.ts';
import { useConfigure } from './useConfigure.ts';

const props = defineProps<{ settings: LiveSettings }>();

const sites = useSites();
const channels = useChannels();
const { saving, isSaved, save } = useConfigure();
const testing = useAction('live.testLink');
const { registers = [], ...address } = props.settings.modbus ?? {};
const modbus = reactive<ModbusLink>({
  ...{ host: '', port: 502, pollSeconds: 60, timeoutMs: 3000, ...address },
  registers: registers.map((register) => ({ ...register })),
});
const readsModbus = ref(props.settings.readsModbus || !props.settings.modbus);
const readings = shallowRef<OutputOf<'live.testLink'>>();
/** The row whose channel is being chosen; one past the last for a new row. */
const choosing = ref<number>();

const error = computed(() => saving.error ?? testing.error);
const unmapped = computed(() => {
  const others = modbus.registers.filter((_, index) => index !== choosing.value);
  const mapped = new Set(others.map(({ channel }) => findChannel(channels.value, channel)));
  return channels.value.filter((channel) => !mapped.has(channel));
});
const failures = computed(() => readings.value?.filter(({ isPossible }) => !isPossible) ?? []);
const reasons = computed(() => new Set(failures.value.map(({ fault }) => (fault ? say(fault) : t('implausible')))));

// What was tested or saved is no longer what is on screen.
watch([modbus, readsModbus], () => {
  readings.value = saving.error = testing.error = undefined;
  isSaved.value = false;
});

function add(channel: SiteChannel): void {
  const last = modbus.registers.at(-1);
  const first = { unitId: 1, function: 3, type: 'float32', wordOrder: 'highFirst' } as const;
  const words = last ? Number(last.type.slice(-2)) / 16 : 0;
  const address = (last?.address ?? 0) + words;
  modbus.registers.push({ ...first, ...last, address, channel: channel.label, scale: 1, unit: usualUnitOf(channel) });
}

function choose(channel: SiteChannel): void {
  const register = modbus.registers.at(choosing.value ?? Infinity);
  if (!register) add(channel);
  else if (register.channel !== channel.label)
    Object.assign(register, { channel: channel.label, unit: usualUnitOf(channel) });
  choosing.value = undefined;
}

async function test(event: Event): Promise<void> {
  if (!(event.currentTarget as HTMLButtonElement).form?.reportValidity()) return;
  const tested = JSON.stringify(modbus);
  readings.value = undefined;
  const replies = await testing.run({ siteId: sites.id, modbus });
  if (tested === JSON.stringify(modbus)) readings.value = replies;
}
</script>

<template>
  <PanelCard :title="t('modbus')" :note="t('readOnly')">
    <form
      class="stack"
      @submit.prevent="save(modbus.registers.length ? { modbus, readsModbus } : { readsModbus: false })"
    >
      <div class="form-grid">
        <FormField
          v-model="modbus.host"
          @change="modbus.host = halfWidth(modbus.host)"
          :label="t('host')"
          :error="faultAt(error, 'host')"
          required
          maxlength="253"
        />
        <FormField v-model="modbus.port" :label="t('port')" required :whole="[1, 65535]" />
        <FormField
          v-model="modbus.pollSeconds"
          :label="t('pollSeconds')"
          :unit="t('seconds')"
          required
          :whole="[1, 900]"
        />
        <FormField v-model="modbus.timeoutMs" :label="t('timeoutMs')" unit="ms" required :whole="[50, 60000]" />
      </div>
      <RegisterTable v-model="modbus.registers" :channels :readings :error @choose="choosing = $event" />
      <p v-if="modbus.registers.length" class="muted">{{ t('addressHint') }}</p>
      <NoticeBar
        v-if="readings && failures.length"
        tone="warning"
        :title="t('testFailed', { count: failures.length, total: readings.length })"
      >
        <p v-for="reason in reasons" :key="reason">{{ reason }}</p>
      </NoticeBar>
      <NoticeBar v-else-if="readings">{{ t('testPassed') }}</NoticeBar>
      <ErrorState :error />
      <div class="row">
        <button type="button" @click="choosing = modbus.registers.length">{{ t('addRegister') }}</button>
        <button
          type="button"
          :disabled="!modbus.registers.length || testing.isRunning"
          :aria-busy="testing.isRunning"
          @click="test"
        >
          {{ t('test') }}
        </button>
        <FormField v-model="readsModbus" class="push" type="checkbox" :label="t('readsModbus')" />
        <span role="status" class="muted">{{ isSaved ? t('saved') : '' }}</span>
        <button class="primary" :disabled="saving.isRunning">{{ common('save') }}</button>
      </div>
    </form>
    <ModalDialog v-if="choosing !== undefined" :title="meters('choose')" wide @close="choosing = undefined">
      <ChannelSearch :label="meters('find')" :channels="unmapped" suggests @pick="choose" />
    </ModalDialog>
  </PanelCard>
</template>
