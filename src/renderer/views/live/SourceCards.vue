<script setup lang="ts">
import { computed, ref } from 'vue';
import type { LiveSettings } from '../../../main/service/live/settings.ts';
import type { LiveStatus } from '../../../main/service/live/status.ts';
import { PanelCard } from '../../components/index.ts';
import { t } from '../../locales/live.ts';
import FolderCard from './FolderCard.vue';
import LinksCard from './iec104/LinksCard.vue';
import { linksOf } from './links.ts';
import LinkState from './LinkState.vue';
import ModbusCard from './ModbusCard.vue';

const props = defineProps<{ status: LiveStatus; settings: LiveSettings }>();

const modbusLinks = computed(() => linksOf(props.status, 'modbus'));
const hasModbus = computed(() => Boolean(props.settings.modbus) || props.settings.moreModbus.length > 0);
/** A site that reads stations alone is spared the empty form. */
const showsModbus = ref(hasModbus.value || !props.settings.iec104.length);
</script>

<template>
  <div class="stack">
    <FolderCard :status />
    <LinksCard :settings :states="linksOf(status, 'iec104')" />
    <PanelCard v-if="modbusLinks.length" :title="t('modbusLinks')">
      <ul class="plain-list">
        <li v-for="(link, at) in modbusLinks" :key="at">
          <LinkState :link
            ><strong translate="no">{{ link.address }}</strong></LinkState
          >
        </li>
      </ul>
    </PanelCard>
    <ModbusCard v-if="showsModbus || hasModbus" :settings />
    <PanelCard v-else :title="t('modbus')" :note="t('unused')">
      <template #actions>
        <button type="button" class="small" @click="showsModbus = true">{{ t('setUpModbus') }}</button>
      </template>
    </PanelCard>
  </div>
</template>
