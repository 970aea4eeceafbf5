import { sum } from '../../../src/engine/common/numbers.ts';
import type { Site } from '../../../src/engine/site/schema.ts';
import type { Dice } from '../../support/feeders.ts';
import { problemOf, type Day } from '../days.ts';
import { rateHeadLine, rateLaterals } from './ratings.ts';

type Apply = (day: Day, dice: Dice) => void;

const loadKwOf = ({ network }: Site) => sum(network.buses.map(({ loadKw }) => Math.max(loadKw, 0)));
const loadedBus = ({ network }: Site, dice: Dice) => dice.pick(network.buses.filter(({ loadKw }) => loadKw > 0));
const renewablesOf = ({ generators }: Site) => generators.filter(({ kind }) => kind !== 'dispatchable');

/** Grows PV and wind until their best quarter-hour is above the load, but to no more than three times the nominal load. */
function growRenewables({ site, rows }: Day, dice: Dice): void {
  const units = renewablesOf(site);
  const loadKw = loadKwOf(site);
  const bestShare = Math.max(...rows.map((row) => sum(units.map((u) => u.ratedKw * row[u.kind])) / row.load / loadKw));
  const most = (3 * loadKw) / sum(units.map(({ ratedKw }) => ratedKw));
  const factor = Math.max(1, Math.min(dice.between(1.1, 1.9) / bestShare, most));
  for (const unit of units) {
    unit.ratedKw *= factor;
    if (unit.ratedKva) unit.ratedKva *= factor;
    if (!unit.dfig) continue;
    unit.dfig.statorReactanceOhm /= factor;
    unit.dfig.magnetisingReactanceOhm /= factor;
    unit.dfig.maxRotorCurrentA *= factor;
  }
}

/** Hourly market prices around the tariff, which sink to `lowest` for some hours, mostly around noon. */
function dipPrices(day: Day, dice: Dice, lowest: number): void {
  const tariff = problemOf({ ...day, stepMinutes: 60 }).horizon.pricePerKwh;
  const centre = dice.chance(0.75) ? dice.between(11.5, 14.5) : dice.between(2, 4);
  const reachHours = dice.between(3, 7);
  const prices = tariff.map((price, hour) => {
    const depth = Math.min(1, 1.5 * Math.max(0, 1 - Math.abs(hour - centre) / reachHours));
    return Number(((1 - depth) * price * dice.between(0.85, 1.15) + depth * lowest * dice.between(0.8, 1)).toFixed(3));
  });
  day.rows.forEach((row, index) => (row.price = prices[index >> 2]));
}

export const CHANGES = {
  'reverse flow'(day, dice) {
    growRenewables(day, dice);
    const { grid } = day.site;
    grid.maxExportKw = Math.round(loadKwOf(day.site) * dice.pick([0.2, 0.5, 1, 2]));
    grid.exportPrice = dice.between(0.1, 0.3);
    grid.voltagePu = dice.pick([1, 1.01, 1.02]);
    if (dice.chance(0.6))
      for (const unit of renewablesOf(day.site)) Object.assign(unit, { costPerKwh: 0.02, subsidyPerKwh: 0 });
  },

  'subsidy at the export limit'(day, dice) {
    growRenewables(day, dice);
    day.site.grid.maxExportKw = Math.round(loadKwOf(day.site) * dice.pick([0, 0, 0.05, 0.1]));
    day.site.grid.exportPrice = dice.pick([0, 0.25]);
    const subsidies = { pv: dice.between(0.15, 0.42), wind: dice.between(0.12, 0.3), dispatchable: 0 };
    for (const unit of renewablesOf(day.site)) unit.subsidyPerKwh = subsidies[unit.kind];
  },

  'tight upper voltage'({ site }, dice) {
    site.voltageLimitsPu = [0.95, Number((site.grid.voltagePu + dice.between(0.01, 0.025)).toFixed(3))];
  },

  taps({ site }, dice) {
    const reach = dice.pick([2, 4, 8]);
    site.grid.tapChanger = {
      stepPu: reach === 8 ? 0.00625 : 0.0125,
      min: -reach,
      max: reach,
      maxMovesPerDay: dice.whole(4, 10),
      costPerMove: (dice.between(0.5, 2) * loadKwOf(site)) / 1000,
    };
  },

  /** Half the time they take the place of the SVCs. */
  banks({ site }, dice) {
    const places = dice.chance(0.5) ? site.compensators.splice(0) : [];
    const count = Math.min(4, Math.max(places.length, dice.whole(1, 3)));
    for (let k = 0; k < count; k++) {
      const stepKvar = Math.ceil((loadKwOf(site) * dice.between(0.04, 0.08)) / count);
      const bus = places[k]?.bus ?? loadedBus(site, dice).id;
      const maxKvar = stepKvar * dice.whole(2, 6);
      site.compensators.push({ id: `Bank${k}`, bus, kind: 'capacitor', minKvar: 0, maxKvar, stepKvar });
    }
  },

  units({ site }, dice) {
    const count = dice.whole(1, 3);
    for (let k = 0; k < count; k++) {
      const ratedKw = Math.ceil((loadKwOf(site) * dice.between(0.1, 0.25)) / Math.max(count, 2));
      site.generators.push({
        id: `Unit${k}`,
        bus: loadedBus(site, dice).id,
        kind: 'dispatchable',
        ratedKw,
        ratedKva: 1.25 * ratedKw,
        costPerKwh: dice.between(0.44, 0.58),
        subsidyPerKwh: 0,
        rampUpKwPerHour: ratedKw / 2,
        rampDownKwPerHour: ratedKw / 2,
        commitment: {
          minKw: 0.3 * ratedKw,
          minUpHours: dice.whole(1, 4),
          minDownHours: dice.whole(1, 3),
          startupCost: 0.05 * ratedKw,
          shutdownCost: 0.025 * ratedKw,
          initiallyOn: dice.chance(0.2),
        },
      });
    }
  },

  /** From 20 to 100 on the 33-bus feeder, and in proportion to the load at a bus elsewhere. */
  'voltage weight'({ site }, dice) {
    site.voltageWeightKwPerPu = (dice.pick([0.18, 0.18, 0.45, 0.9]) * loadKwOf(site)) / site.network.buses.length;
  },

  'several batteries'({ site }, dice) {
    const count = dice.whole(3, 12);
    const totalKw = loadKwOf(site) * dice.between(0.1, 0.3);
    for (let k = 0; k < count; k++) {
      const powerKw = Math.ceil((totalKw / count) * dice.between(0.5, 1.5));
      const [socStart, efficiency] = [dice.between(0.2, 0.7), dice.between(0.9, 0.97)];
      site.storage.push({
        id: `Battery${k}`,
        bus: loadedBus(site, dice).id,
        powerKw,
        energyKwh: powerKw * dice.pick([1, 2, 2, 4]),
        ...(dice.chance(0.6) && { ratedKva: 1.1 * powerKw }),
        socMin: 0.1,
        socMax: 0.9,
        socStart,
        socEnd: socStart,
        chargeEfficiency: efficiency,
        dischargeEfficiency: efficiency,
        costPerKwh: dice.chance(0.2) ? 0 : dice.between(0.02, 0.08),
      });
    }
  },

  'zero prices': (day, dice) => dipPrices(day, dice, 0),
  'mild negative prices': (day, dice) => dipPrices(day, dice, dice.between(-0.15, -0.02)),
  'deep negative prices': (day, dice) => dipPrices(day, dice, dice.between(-0.9, -0.3)),

  /** A peak of up to a third over the nominal load, which many feeders cannot carry. */
  'heavy load'({ rows }, dice) {
    const factor = dice.between(1, 1.35) / Math.max(...rows.map(({ load }) => load));
    for (const row of rows) row.load *= factor;
  },

  /** Generation that nobody controls, about as large as the load. */
  'fixed backfeed'({ site }, dice) {
    const eachKw = (loadKwOf(site) * dice.between(0.85, 1.15)) / 4;
    const free = site.network.buses.filter(
      ({ id, loadKw }) => loadKw > 0 && !site.flexibleLoads.some(({ bus }) => bus === id),
    );
    for (const bus of dice.shuffled(free).slice(0, 4)) bus.loadKw -= eachKw;
  },

  /** Close to the import capacity that is left at the peak, so that it binds. */
  reserve({ site, rows }, dice) {
    const loadKw = loadKwOf(site);
    const netKw = rows.map((row) => loadKw * row.load - sum(renewablesOf(site).map((u) => u.ratedKw * row[u.kind])));
    const alwaysOn = site.generators.filter(({ kind, commitment }) => kind === 'dispatchable' && !commitment);
    const spareKw = sum(alwaysOn.map(({ ratedKw }) => ratedKw)) + sum(site.flexibleLoads.map(({ maxKw }) => maxKw));
    site.grid.reserveKw = Math.round(loadKw * dice.between(0.05, 0.15));
    const neededKw = 1.03 * Math.max(...netKw) + site.grid.reserveKw - spareKw;
    site.grid.maxImportKw = Math.round(Math.max(neededKw + loadKw * dice.between(-0.03, 0.05), 0.3 * loadKw));
  },

  'rated head line': rateHeadLine,
  'rated laterals': rateLaterals,
} satisfies Record<string, Apply>;

export type Change = keyof typeof CHANGES;
