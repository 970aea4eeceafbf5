<script setup lang="ts">
import { saveDownload } from '../../client/files.ts';
import { useAction } from '../../client/useAction.ts';
import { language } from '../../i18n.ts';
import { t } from '../../locales/schedules.ts';
import FormatButtons from '../FormatButtons.vue';
import { ErrorState } from '../index.ts';

const props = defineProps<{ scheduleId: number }>();
const exporting = useAction('schedules.export');

const save = (format: 'csv' | 'xlsx' | 'json') =>
  exporting.run({ scheduleId: props.scheduleId, format, language: language() }).then(saveDownload);
</script>

<template>
  <FormatButtons :formats="['xlsx', 'csv', 'json']" :label-of="(format) => t('exportAs', { format })" @pick="save" />
  <ErrorState :error="exporting.error" />
</template>
