<script setup lang="ts">
import { ErrorState, NoticeBar } from '../../components/index.ts';
import { t } from '../../locales/sites.ts';
import { useDraft } from './draft.ts';

const draft = useDraft();
void draft.resume();
</script>

<template>
  <ErrorState :error="draft.loadingError" @retry="draft.resume()" />
  <ErrorState :error="draft.keepingError" :title="t('notKept')" @retry="draft.flush()" />
  <NoticeBar v-if="draft.isUnsaved" tone="warning" :title="t('unsaved', { name: draft.name || t('newSite') })">
    <p>{{ t('unsavedAdvice') }}</p>
    <template #actions>
      <RouterLink class="button primary" to="/sites/edit">{{ t('resume') }}</RouterLink>
      <button type="button" @click="draft.close()">{{ t('discard') }}</button>
    </template>
  </NoticeBar>
  <NoticeBar
    v-for="(name, at) in draft.elsewhere"
    :key="at"
    :title="t('unsavedElsewhere', { name: name || t('newSite') })"
  >
    <p>{{ t('unsavedElsewhereAdvice') }}</p>
    <template #actions>
      <button type="button" @click="draft.resume()">{{ t('lookAgain') }}</button>
    </template>
  </NoticeBar>
</template>
