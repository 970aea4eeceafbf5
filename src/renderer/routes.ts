import { createRouter, createWebHashHistory, type RouteComponent } from 'vue-router';
import type { IconName } from './components/icons.ts';
import type { shell } from './locales/shell.ts';

type Label = keyof typeof shell.pairs;

interface Screen {
  path: string;
  view: () => Promise<RouteComponent>;
  /** Its place in the menu; a screen without one is reached by a link. */
  menu?: { group: Label; label: Label; icon: IconName };
  /** Other screens open only once a site is chosen. */
  needsNoSite?: boolean;
}

const menu = (group: Label, label: Label, icon: IconName): Screen['menu'] => ({ group, label, icon });

export const SCREENS: Screen[] = [
  { path: '/board', menu: menu('operate', 'board', 'board'), view: () => import('./views/board/BoardView.vue') },
  { path: '/', menu: menu('operate', 'overview', 'overview'), view: () => import('./views/overview/OverviewView.vue') },
  {
    path: '/dispatch',
    menu: menu('operate', 'dispatch', 'dispatch'),
    view: () => import('./views/dispatch/DispatchView.vue'),
  },
  {
    path: '/diagram',
    menu: menu('operate', 'diagram', 'diagram'),
    view: () => import('./views/diagram/DiagramView.vue'),
  },
  { path: '/live', menu: menu('operate', 'live', 'live'), view: () => import('./views/live/LiveView.vue') },
  {
    path: '/approval',
    menu: menu('operate', 'approval', 'approval'),
    view: () => import('./views/approval/ApprovalView.vue'),
  },
  { path: '/alarms', menu: menu('operate', 'alarms', 'bell'), view: () => import('./views/alarms/AlarmsView.vue') },
  {
    path: '/history',
    menu: menu('operate', 'history', 'history'),
    view: () => import('./views/history/HistoryView.vue'),
  },
  { path: '/report', menu: menu('operate', 'report', 'report'), view: () => import('./views/report/ReportView.vue') },
  { path: '/what-if', menu: menu('study', 'whatIf', 'sliders'), view: () => import('./views/what-if/WhatIfView.vue') },
  { path: '/replay', menu: menu('study', 'replay', 'play'), view: () => import('./views/replay/ReplayView.vue') },
  {
    path: '/schemes',
    menu: menu('study', 'schemes', 'compare'),
    view: () => import('./views/schemes/SchemesView.vue'),
  },
  {
    path: '/solvers',
    menu: menu('study', 'solvers', 'target'),
    view: () => import('./views/solvers/SolversView.vue'),
  },
  {
    path: '/sites',
    menu: menu('setUp', 'sites', 'edit'),
    needsNoSite: true,
    view: () => import('./views/sites/SitesView.vue'),
  },
  { path: '/sites/edit', needsNoSite: true, view: () => import('./views/sites/SiteEditorView.vue') },
  { path: '/sites/import', needsNoSite: true, view: () => import('./views/sites/SiteImportView.vue') },
  {
    path: '/series',
    menu: menu('setUp', 'importSeries', 'upload'),
    view: () => import('./views/series/SeriesView.vue'),
  },
  {
    path: '/records',
    menu: menu('setUp', 'records', 'records'),
    needsNoSite: true,
    view: () => import('./views/records/RecordsView.vue'),
  },
];

/** Read before the router fills it in. */
export const isScreenAsked = location.hash !== '';

export const router = createRouter({
  history: createWebHashHistory(),
  routes: [
    ...SCREENS.map(({ path, view, needsNoSite }) => ({ path, component: view, meta: { needsNoSite } })),
    { path: '/:unknown(.*)', redirect: '/' },
  ],
});
