import { sum } from '../../common/numbers.ts';
import { text } from '../../common/text.ts';
import { devicesOf } from '../../devices/index.ts';
import type { Path } from '../fault.ts';
import type { Site } from '../schema.ts';
import { shownIn, unlessUsual, type FieldQuery, type Range, type SiteScale } from './query.ts';

/** A misplaced point, a dropped digit (1.5 for 1.05), or the deviation in place of the voltage. */
const voltageQueries = (path: Path, pu: number | undefined, usual: Range): FieldQuery[] =>
  pu === undefined
    ? []
    : unlessUsual(path, pu, {
        unit: 'pu',
        usual,
        slips: pu < 0.3 ? [10 * pu, 100 * pu, 1 - pu, 1 + pu] : [1 + (pu - 1) / 10],
        why: text('far from the nominal voltage, 1 pu', '与额定电压 1 pu 相差悬殊'),
      });

const SOURCE_PU: Range = [0.88, 1.12];

function gridQueries(site: Site, scale: SiteScale): FieldQuery[] {
  const { maxImportKw, maxExportKw, reserveKw, demandCharge, tapChanger } = site.grid;
  const { loadKw } = scale;
  const devicesKw = sum(devicesOf(site).map(({ reach }) => reach.kw[1]));
  const fixedKw = sum(site.network.buses.map(({ generationKw = 0 }) => generationKw));
  const netKw = sum(site.network.buses.map(({ id }) => scale.loadKwAt(id))) - fixedKw;
  const wholeKw = Math.max(loadKw, devicesKw + fixedKw);
  const load = shownIn('kW', Math.round(loadKw));
  const power = (key: string, kw: number, usual: Range): FieldQuery[] =>
    unlessUsual(['grid', ...key.split('.')], loadKw && kw, {
      unit: 'kW',
      usual,
      slips: [1000 * kw, kw / 1000, 10 * kw],
      likely: [usual[0], Math.min(usual[1], 30 * wholeKw)],
      why: text(`out of scale with the feeder's load of ${load}`, `与馈线负荷 ${load} 相差悬殊`),
    });
  // A site may live on its own generation, with a small connection.
  const leastImportKw = Math.max(loadKw / 100, Math.min(netKw / 5, netKw - devicesKw));
  const leastKw = Math.min(5, loadKw / 300);
  const stepPu = tapChanger?.stepPu ?? 0;
  return [
    ...power('maxImportKw', maxImportKw, [leastImportKw, 500 * wholeKw]),
    ...power('maxExportKw', maxExportKw, [leastKw, 500 * wholeKw]),
    ...power('reserveKw', reserveKw, [leastKw, 5 * wholeKw]),
    ...power('demandCharge.peakSoFarKw', demandCharge?.peakSoFarKw ?? 0, [leastKw, 30 * wholeKw]),
    ...unlessUsual(['grid', 'tapChanger', 'stepPu'], stepPu, {
      unit: '%',
      usual: [0.002, 0.06],
      slips: [100 * stepPu, 10 * stepPu, stepPu / 10],
      why: text('an improbable step for a tap changer', '不像是分接头的级差'),
    }),
  ];
}

export const settingQueries = (site: Site, scale: SiteScale): FieldQuery[] => [
  ...voltageQueries(['voltageLimitsPu', 0], site.voltageLimitsPu[0], [0.8, 1.04]),
  ...voltageQueries(['voltageLimitsPu', 1], site.voltageLimitsPu[1], [0.99, 1.2]),
  ...voltageQueries(['grid', 'voltagePu'], site.grid.voltagePu, SOURCE_PU),
  ...(site.network.extraSources ?? []).flatMap(({ voltagePu }, index) =>
    voltageQueries(['network', 'extraSources', index, 'voltagePu'], voltagePu, SOURCE_PU),
  ),
  ...gridQueries(site, scale),
];
