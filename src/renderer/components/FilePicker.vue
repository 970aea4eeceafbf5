<script setup lang="ts">
import { ref, useTemplateRef } from 'vue';
import { readUpload, type Upload } from '../client/files.ts';
import { common } from '../locales/common.ts';
import AppIcon from './AppIcon.vue';

const props = defineProps<{ label?: string; accept?: string; multiple?: boolean; compact?: boolean }>();
const emit = defineEmits<{ pick: [files: Upload[]] }>();

/** What fits in one request to the service once it is encoded. */
const LIMIT_MB = 95;

const input = useTemplateRef<HTMLInputElement>('input');
const problem = ref('');
const isHovered = ref(false);

async function take(list: FileList | null | undefined): Promise<void> {
  const files = [...(list ?? [])].slice(0, props.multiple ? undefined : 1);
  const name = files.map((file) => file.name).join(', ');
  isHovered.value = false;
  problem.value = '';
  if (files.reduce((bytes, file) => bytes + file.size, 0) > LIMIT_MB * 2 ** 20) {
    problem.value = common('fileTooLarge', { name, limit: LIMIT_MB });
  } else if (files.length > 0) {
    await Promise.all(files.map(readUpload)).then(
      (uploads) => emit('pick', uploads),
      () => (problem.value = common('fileUnreadable', { name })),
    );
  }
  // Lets the same file be chosen again after it has been put right.
  if (input.value) input.value.value = '';
}
</script>

<template>
  <div
    class="row"
    :class="{ zone: !compact, hovered: isHovered }"
    @dragover.prevent="isHovered = true"
    @dragleave="isHovered = false"
    @drop.prevent="take($event.dataTransfer?.files)"
  >
    <input ref="input" type="file" hidden :accept :multiple @change="take(input?.files)" />
    <button type="button" @click="input?.click()"><AppIcon name="upload" />{{ label ?? common('chooseFile') }}</button>
    <span v-if="!compact" class="muted">{{ common('dropFile') }}</span>
    <span v-if="problem" class="alarm-text" role="alert">{{ problem }}</span>
  </div>
</template>

<style scoped>
.zone {
  justify-content: center;
  padding: 16px;
  border: 1px dashed var(--border-strong);
  border-radius: 8px;
}

.hovered {
  background: var(--accent-soft);
}
</style>
