import { defineStore } from 'pinia';
import { computed, ref, watch, watchEffect } from 'vue';
import type { Language } from '../../engine/common/text.ts';
import { call } from '../client/client.ts';
import { i18n } from '../i18n.ts';

/** The service keeps these, because a browser's storage is lost whenever the port changes. */
export const usePreferences = defineStore('preferences', () => {
  const language = ref<Language>(navigator.language.startsWith('zh') ? 'zh' : 'en');
  const theme = ref<'light' | 'dark'>(matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light');
  /** The name that goes on approvals, acknowledgements and edits. */
  const operator = ref('');
  const siteId = ref<number>();

  // Paper is white, so charts are drawn again in the light theme for it.
  const isPrinting = ref(false);
  addEventListener('beforeprint', () => (isPrinting.value = true));
  addEventListener('afterprint', () => (isPrinting.value = false));
  const shownTheme = computed(() => (isPrinting.value ? 'light' : theme.value));

  async function load(): Promise<void> {
    const { preferences: stored } = await call('app.info', {});
    language.value = stored.language ?? language.value;
    if (stored.theme === 'light' || stored.theme === 'dark') theme.value = stored.theme;
    operator.value = stored.operator ?? '';
    siteId.value = stored.siteId;
    for (const [key, choice] of Object.entries({ language, theme, operator, siteId })) {
      // A choice that cannot be stored still holds until the console closes.
      watch(choice, (value) => call('app.setPreferences', { [key]: value }).catch(() => undefined));
    }
  }

  watchEffect(
    () => {
      i18n.global.locale.value = language.value;
      document.documentElement.lang = language.value === 'zh' ? 'zh-CN' : 'en';
      document.documentElement.dataset.theme = shownTheme.value;
    },
    { flush: 'sync' },
  );

  return { language, theme, shownTheme, operator, siteId, load };
});
