<script setup lang="ts">
import { halfWidth } from '../../../../engine/common/typed/characters.ts';
import { faultAt } from '../../../client/client.ts';
import { FormField } from '../../../components/index.ts';
import { siteLocale } from '../../../format.ts';
import { t } from '../../../locales/iec104.ts';

defineProps<{ error: unknown }>();
const zone = defineModel<string>({ required: true });
</script>

<template>
  <FormField
    v-model="zone"
    :label="t('timeZone')"
    :placeholder="siteLocale.timeZone"
    :hint="t('zoneHint')"
    :error="faultAt(error, 'timeZone')"
    maxlength="100"
    @change="zone = halfWidth(zone)"
  />
</template>
