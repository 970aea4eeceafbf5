<script setup lang="ts">
import PageFrame from '../../components/PageFrame.vue';
import { shell } from '../../locales/shell.ts';
</script>

<template>
  <PageFrame :title="shell('overview')" />
</template>
