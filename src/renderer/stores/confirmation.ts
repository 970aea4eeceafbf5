import { defineStore } from 'pinia';
import { ref } from 'vue';

const SHOWN_MS = 6000;

/** A short confirmation of what the operator has just done. */
export const useConfirmation = defineStore('confirmation', () => {
  const message = ref('');
  let timer: ReturnType<typeof setTimeout> | undefined;

  function show(text: string): void {
    message.value = text;
    clearTimeout(timer);
    timer = setTimeout(() => (message.value = ''), SHOWN_MS);
  }

  return { message, show };
});
