<script setup lang="ts" generic="Data">
import type { Query } from '../client/useQuery.ts';
import ErrorState from './ErrorState.vue';
import LoadingState from './LoadingState.vue';

defineProps<{ query: Query<Data> }>();
defineSlots<{ default: (loaded: { data: Data }) => unknown }>();
</script>

<template>
  <ErrorState v-if="query.error" :error="query.error" @retry="query.reload()" />
  <slot v-else-if="query.data !== undefined" :data="query.data" />
  <LoadingState v-else-if="query.isLoading" />
</template>
