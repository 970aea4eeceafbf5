import './styles/tokens.css';
import './styles/base.css';
import { createPinia } from 'pinia';
import { createApp } from 'vue';
import { onEvent } from './client/client.ts';
import { router } from './router.ts';
import AppShell from './shell/AppShell.vue';

onEvent((event) => {
  if ((event.type as string) === 'restored') location.reload();
});

createApp(AppShell).use(createPinia()).use(router).mount('#app');
