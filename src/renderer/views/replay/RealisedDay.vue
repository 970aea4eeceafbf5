<script setup lang="ts">
import type { Replay } from '../../../engine/realtime/replay.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { StatTile } from '../../components/index.ts';
import DispatchChart from '../../components/plan/DispatchChart.vue';
import VoltageChart from '../../components/plan/VoltageChart.vue';
import EnergyShort from '../../components/schedule/EnergyShort.vue';
import { formatKw, formatMoney, formatNumber, formatPercent, formatSolvedPu, formatWithUnit } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/replay.ts';
import { t as figure } from '../../locales/schemes.ts';
import { t as weighing } from '../../locales/weighing.ts';

defineProps<{ site: Site; replay: Replay }>();
</script>

<template>
  <h2>{{ t('realised') }}</h2>
  <EnergyShort :notes="replay.deviceNotes" />
  <div class="tiles">
    <StatTile :label="common('cost')" :value="formatMoney(replay.cost)" />
    <StatTile
      v-if="replay.peakKw !== undefined"
      :label="weighing('monthPeak')"
      :value="formatKw(replay.peakKw)"
      :note="`${common('demandCharge')} ${formatMoney(replay.costTerms.demandCharge ?? 0)}`"
    />
    <StatTile
      v-if="replay.renewableAvailableKwh > 0"
      :label="figure('renewable')"
      :value="formatPercent(replay.renewableUtilisation, 1)"
    />
    <StatTile
      :label="common('lowestVoltage')"
      :value="formatSolvedPu(replay.minVoltagePu)"
      :note="common('limitIs', { value: site.voltageLimitsPu[0] })"
    />
    <StatTile
      :label="figure('outside')"
      :value="formatWithUnit(replay.hoursOutsideLimits, 'h', 2)"
      :tone="replay.hoursOutsideLimits ? 'warning' : 'normal'"
    />
    <StatTile
      v-if="replay.shortfallKwh"
      :label="figure('shortfall')"
      :value="formatWithUnit(replay.shortfallKwh, 'kWh', 0)"
      :note="figure('shortfallNote', { cost: formatMoney(replay.shortfallCost) })"
    />
    <StatTile :label="figure('corrections')" :value="formatNumber(replay.correctionCount)" />
  </div>
  <div class="columns wide-left">
    <DispatchChart :site :periods="replay.periods" />
    <VoltageChart :site :periods="replay.periods" />
  </div>
</template>
