import { createRouter, createWebHashHistory } from 'vue-router';
import { SCREENS } from './routes.ts';

export const router = createRouter({
  history: createWebHashHistory(),
  routes: [
    ...SCREENS.map(({ path, view, needsNoSite }) => ({ path, component: view, meta: { needsNoSite } })),
    { path: '/:unknown(.*)', redirect: '/' },
  ],
});
