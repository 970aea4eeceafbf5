import { computed, ref, shallowRef, watch } from 'vue';
import type { FileSettings, Mapping, SeriesSettings } from '../../../engine/formats/series/settings.ts';
import type { OutputOf } from '../../../main/service/protocol.ts';
import type { ProfileKind } from '../../../main/store/profiles.ts';
import type { Upload } from '../../client/files.ts';
import { useAction } from '../../client/useAction.ts';
import { usePreferences } from '../../stores/preferences.ts';
import { useSites } from '../../stores/sites.ts';

/** Until the operator changes something it has no mapping, and the service may recall one. */
type PickedFile = Upload & Mapping;

export interface SeriesEdit {
  name: string;
  /** An index into the files. */
  file: number;
  settings: SeriesSettings;
}

/** The files of one import, how they are read, and the service's latest reading of them. */
// eslint-disable-next-line @typescript-eslint/explicit-module-boundary-types -- the shape is that of the refs below
export function useSeriesImport() {
  const [sites, preferences] = [useSites(), usePreferences()];
  const kind = ref<ProfileKind>('forecast');
  const files = shallowRef<PickedFile[]>([]);
  const preview = shallowRef<OutputOf<'series.preview'>>();
  const stored = shallowRef<OutputOf<'series.import'>>();
  const reading = useAction('series.preview', { isDisposable: true });
  const storing = useAction('series.import');
  const input = computed(() => ({ siteId: sites.id, kind: kind.value, files: files.value }));

  watch(input, async (current) => {
    storing.error = undefined;
    const result = current.files.length ? await reading.run(current) : undefined;
    if (current === input.value) preview.value = result;
  });

  function mappingOf(index: number): Required<Mapping> {
    const [own, read] = [files.value[index], preview.value?.files[index]];
    return { settings: own.settings ?? read?.settings ?? {}, series: own.series ?? read?.series ?? {} };
  }

  function setFiles(next: PickedFile[]): void {
    stored.value = preview.value = undefined;
    files.value = next;
  }

  function setMapping(index: number, mapping: Required<Mapping>): void {
    files.value = files.value.with(index, { ...files.value[index], ...mapping });
  }

  function setSeries({ name, file, settings }: SeriesEdit): void {
    files.value = files.value.map((one, index) => {
      const mapping = mappingOf(index);
      if (index !== file && !Object.hasOwn(mapping.series, name)) return one;
      const others = Object.entries(mapping.series).filter(([other]) => other !== name);
      return {
        ...one,
        ...mapping,
        series: Object.fromEntries(index === file ? [...others, [name, settings]] : others),
      };
    });
  }

  async function store(): Promise<void> {
    const entry = await storing.run({ ...input.value, operator: preferences.operator });
    if (!entry) return;
    setFiles([]);
    stored.value = entry;
  }

  return {
    kind,
    files,
    preview,
    stored,
    reading,
    storing,
    store,
    setSeries,
    add: (uploads: Upload[]) => setFiles([...files.value, ...uploads]),
    remove: (index: number) => setFiles(files.value.toSpliced(index, 1)),
    forget: (index: number) => setMapping(index, { settings: {}, series: {} }),
    setSettings: (index: number, change: FileSettings) =>
      setMapping(index, { ...mappingOf(index), settings: { ...mappingOf(index).settings, ...change } }),
  };
}
