<script setup lang="ts">
import type { ReplaySummary } from '../../../main/store/replays.ts';
import { NoticeBar } from '../../components/index.ts';
import { formatDateTime, formatPercent } from '../../format.ts';
import { language, sentences } from '../../i18n.ts';
import { t } from '../../locales/replay.ts';
import { schemeName } from '../../locales/schemes.ts';
import { useSites } from '../../stores/index.ts';

defineProps<{ replay: ReplaySummary }>();
const sites = useSites();
</script>

<template>
  <NoticeBar tone="notLive">
    <p>
      <strong>{{
        t(replay.scheme ? 'schemeAtGamma' : 'atGamma', {
          scheme: replay.scheme ? schemeName(replay.scheme) : '',
          gamma: formatPercent(replay.gamma, 1),
        })
      }}</strong>{{ language() === 'en' ? ' ' : ''
      }}{{
        sentences(
          t(replay.isSynthetic ? 'onSynthetic' : 'onStored', { time: formatDateTime(replay.createdMs) }),
          replay.daysFromHistory && t('fromHistory', { count: replay.daysFromHistory }),
        )
      }}
      <strong v-if="replay.siteVersionId !== sites.current?.summary.versionId">{{ t('outdated') }}</strong>
    </p>
  </NoticeBar>
</template>
