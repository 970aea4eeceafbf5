<script setup lang="ts">
import { computed } from 'vue';
import { addressOf } from '../../../../engine/common/address.ts';
import type { StationView } from '../../../../main/service/station/operations.ts';
import { StatusBadge } from '../../../components/index.ts';
import { formatDateTime, formatNumber } from '../../../format.ts';
import { listOf, say } from '../../../i18n.ts';
import { t } from '../../../locales/iec104.ts';

const props = defineProps<{ station: StationView }>();

const refusals = computed(() =>
  (['refusedCommands', 'refusedPeers'] as const).flatMap((kind) => {
    const { count, last } = props.station.status?.[kind] ?? {};
    if (!last) return [];
    const values = {
      count: formatNumber(count),
      peer: last.peer,
      type: last.commandType ?? '',
      time: formatDateTime(last.timeMs),
    };
    return { kind, said: t(kind === 'refusedPeers' ? 'lastPeer' : 'lastCommand', values) };
  }),
);
</script>

<template>
  <dl class="facts">
    <dt>{{ t('state') }}</dt>
    <dd>
      <StatusBadge v-if="!station.settings.isOn">{{ t('isOff') }}</StatusBadge>
      <StatusBadge v-else-if="station.status?.port">{{ t('isListening') }}</StatusBadge>
      <template v-else>
        <StatusBadge :tone="station.status ? 'alarm' : 'warning'">{{ t('notListening') }}</StatusBadge>
        {{ station.status?.fault ? say(station.status.fault) : t('notServedHere') }}
      </template>
    </dd>
    <dt>{{ t('listensOn') }}</dt>
    <dd>
      <code translate="no">{{
        addressOf({ host: station.host, port: station.status?.port ?? station.settings.port })
      }}</code>
      · {{ t('summary', { address: station.settings.commonAddress, count: station.settings.points.length }) }}
    </dd>
    <dt>{{ t('allowedPeers') }}</dt>
    <dd>
      {{ station.isLoopback ? t('thisComputer') : listOf(station.allowedPeers) }}
      <p class="muted">{{ t('otherAddress') }} <code translate="no">feederdesk station</code></p>
    </dd>
    <template v-if="station.status?.port">
      <dt>{{ t('connected') }}</dt>
      <dd>{{ listOf(station.status.peers) || t('nobody') }}</dd>
    </template>
    <template v-for="{ kind, said } in refusals" :key="kind">
      <dt>{{ t(kind) }}</dt>
      <dd>{{ said }}</dd>
    </template>
  </dl>
</template>
