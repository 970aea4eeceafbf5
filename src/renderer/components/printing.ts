import { ref } from 'vue';

const print = matchMedia('print');

/** True while the page is laid out for paper, which has no controls. */
export const isPrinting = ref(print.matches);
print.addEventListener('change', () => (isPrinting.value = print.matches));
