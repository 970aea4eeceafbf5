<script setup lang="ts">
import type { StartCharge } from '../../../main/service/plans/startCharges.ts';
import type { ScheduleSummary } from '../../../main/store/schedules.ts';
import { formatDateTime, formatPercent } from '../../format.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/schedules.ts';
import { formatSpan } from '../plan/periods.ts';
import { describeDecision, forecastNameOf } from './wording.ts';

defineProps<{ summary: ScheduleSummary; startCharges?: StartCharge[] }>();

const SHOWN_CHARGES = 8;
</script>

<template>
  <dl class="facts">
    <template v-if="summary.cause">
      <dt>{{ t('cause') }}</dt>
      <dd>{{ say(summary.cause) }}</dd>
    </template>
    <dt>{{ t('covers') }}</dt>
    <dd>{{ summary.day }} {{ formatSpan(summary.startMs, summary.endMs) }}</dd>
    <dt>{{ t('made') }}</dt>
    <dd>{{ formatDateTime(summary.createdMs) }}</dd>
    <dt>{{ t('madeFrom') }}</dt>
    <dd>
      {{
        t('inputs', {
          forecast: summary.isSynthetic ? t('synthetic') : forecastNameOf(summary),
          version: summary.siteVersion,
        })
      }}
    </dd>
    <template v-if="startCharges?.length">
      <dt>{{ t('startsFrom') }}</dt>
      <dd>
        {{
          startCharges
            .slice(0, SHOWN_CHARGES)
            .map(({ device, soc }) => `${device} ${formatPercent(soc)}`)
            .join(' · ')
        }}
        {{
          startCharges.length > SHOWN_CHARGES
            ? common('moreFaults', { count: startCharges.length - SHOWN_CHARGES })
            : ''
        }}
      </dd>
    </template>
    <template v-if="summary.decision">
      <dt>{{ t('decision') }}</dt>
      <dd>{{ describeDecision(summary.decision) }}</dd>
    </template>
    <template v-if="summary.decision?.operator && summary.decision.note">
      <dt>{{ common('note') }}</dt>
      <dd>{{ summary.decision.note }}</dd>
    </template>
  </dl>
</template>
