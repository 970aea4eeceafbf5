import { RADIANS_PER_DEGREE } from '../../../network/powerFlow/circuit.ts';
import type { Bus } from '../../../site/schema.ts';
import { over, plus, scaled, times, type Complex } from '../complex.ts';
import type { Builder } from './builder.ts';
import type { Element } from './frames.ts';

const SIDES = ['hv', 'mv', 'lv'] as const;

/** A two-winding transformer. The taps multiply the rated voltages, and may turn them. */
interface Windings {
  ratedKva: number;
  usableKva: number;
  highKv: number;
  lowKv: number;
  highTap: Complex;
  lowTap: Complex;
  shiftDeg: number;
  /** Per unit of the rating. */
  impedance: Complex;
  /** At rated voltage. */
  ironKw: number;
  noLoadKva: number;
}

function tapOf({ notes }: Builder, element: Element, side: string, prefix = 'tap'): Complex {
  if (element.text(`${prefix}_side`) !== side) return [1, 0];
  const neutral = element.number(`${prefix}_neutral`, NaN);
  const steps = element.number(`${prefix}_pos`, neutral) - neutral || 0;
  const change = (steps * element.number(`${prefix}_step_percent`, 0)) / 100;
  const stepAngle = element.number(`${prefix}_step_degree`, 0) * RADIANS_PER_DEGREE;
  const olderType = element.flag(`${prefix}_phase_shifter`) ? 'Ideal' : 'Ratio';
  const type = element.has(`${prefix}_changer_type`) ? element.text(`${prefix}_changer_type`) : olderType;
  notes.assumed('Transformer taps stay where the file has them', '变压器分接头固定在文件给出的档位', element.label);
  if (element.flag('tap_dependency_table') || element.flag('tap_dependent_impedance'))
    notes.leftOut('Tables of ratio and impedance by tap position', '随档位变化的变比和阻抗表', element.label);
  if (type !== 'Ideal') return type ? [1 + change * Math.cos(stepAngle), change * Math.sin(stepAngle)] : [1, 0];
  const angle = stepAngle ? steps * stepAngle : 2 * Math.asin(change / 2);
  return [Math.cos(angle), Math.sin(angle)];
}

function impedanceOf(element: Element, side = ''): Complex {
  const [z, r] = [`vk_${side}percent`, `vkr_${side}percent`].map((column) => element.number(column) / 100);
  if (Math.abs(r) > Math.abs(z))
    throw element.fault(
      `vkr_${side}percent is above vk_${side}percent.`,
      `vkr_${side}percent 大于 vk_${side}percent。`,
    );
  return [r, Math.sign(z) * Math.sqrt(z * z - r * r)];
}

/** pandapower's T model, with the magnetising branch in the middle, becomes the π section that equals it. */
function addWindings(builder: Builder, element: Element, high: Bus, low: Bus, windings: Windings): void {
  const { ratedKva, ironKw, noLoadKva, highTap, lowTap } = windings;
  const lowLevel = (windings.lowKv * Math.hypot(...lowTap)) / low.kv;
  const highLevel = (windings.highKv * Math.hypot(...highTap)) / high.kv;
  const series = scaled(windings.impedance, lowLevel ** 2 / ratedKva);
  const magnetising = scaled([ironKw, -Math.sqrt(Math.max(0, noLoadKva ** 2 - ironKw ** 2))], lowLevel ** -2);
  const toPi = plus([1, 0], scaled(times(series, magnetising), 1 / 4));
  const [rOhm, xOhm] = scaled(times(series, toPi), 1000 * high.kv ** 2);
  const [noLoadKw, chargingKvar] = over(magnetising, toPi);
  const [cosine, sine] = over(highTap, lowTap);
  const shiftDeg = windings.shiftDeg + Math.atan2(sine, cosine) / RADIANS_PER_DEGREE;
  const ratio = highLevel / lowLevel;
  builder.addBranch(element, high, low, {
    rOhm,
    xOhm,
    maxKva: windings.usableKva,
    ratio,
    shiftDeg,
    chargingKvar,
    noLoadKw,
  });
}

const usableShare = (element: Element): number =>
  (element.number('df', 1) * element.number('max_loading_percent', 100)) / 100;

export function addTransformers(builder: Builder): void {
  for (const trafo of builder.net.table('trafo')) {
    const units = trafo.number('parallel', 1);
    const ratedKva = 1000 * trafo.number('sn_mva') * units;
    const tapsAt = (side: string): Complex => times(tapOf(builder, trafo, side), tapOf(builder, trafo, side, 'tap2'));
    addWindings(builder, trafo, builder.busOf(trafo, 'hv_bus'), builder.busOf(trafo, 'lv_bus'), {
      ratedKva,
      usableKva: ratedKva * usableShare(trafo),
      highKv: trafo.number('vn_hv_kv'),
      lowKv: trafo.number('vn_lv_kv'),
      highTap: tapsAt('hv'),
      lowTap: tapsAt('lv'),
      shiftDeg: trafo.number('shift_degree', 0),
      impedance: impedanceOf(trafo),
      ironKw: trafo.number('pfe_kw', 0) * units,
      noLoadKva: (trafo.number('i0_percent', 0) / 100) * ratedKva,
    });
    if (['resistance', 'reactance'].some((part) => trafo.number(`leakage_${part}_ratio_hv`, 0.5) !== 0.5))
      builder.notes.assumed(
        'Leakage impedance is shared evenly between the windings',
        '漏阻抗在两侧绕组间均分',
        trafo.label,
      );
  }
}

/** The file's short-circuit voltages are between pairs: high and medium, medium and low, low and high. */
function starImpedances(trafo: Element, ratedKva: number[]): Complex[] {
  const pairs = SIDES.map((side, i) =>
    scaled(impedanceOf(trafo, `${side}_`), 1 / Math.min(ratedKva[i], ratedKva[(i + 1) % 3])),
  );
  return pairs.map((pair, i) =>
    scaled(plus(plus(pair, pairs[(i + 2) % 3]), scaled(pairs[(i + 1) % 3], -1)), ratedKva[i] / 2),
  );
}

export function addThreeWindingTransformers(builder: Builder): void {
  for (const trafo of builder.net.table('trafo3w')) {
    const star = builder.addBus(trafo, builder.busOf(trafo, 'hv_bus').kv);
    builder.notes.assumed(
      'Star points of three-winding transformers are new buses',
      '三绕组变压器的中性点为新增节点',
      star.id,
    );
    const ratedKva = SIDES.map((side) => 1000 * trafo.number(`sn_${side}_mva`));
    starImpedances(trafo, ratedKva).forEach((impedance, i) => {
      const side = SIDES[i];
      const terminal = builder.busOf(trafo, `${side}_bus`);
      const tap = tapOf(builder, trafo, side);
      const [outerTap, starTap]: Complex[] = trafo.flag('tap_at_star_point')
        ? [[1, 0], over([1, 0], tap)]
        : [tap, [1, 0]];
      const isHigh = side === 'hv';
      const lossShare = Number((trafo.text('loss_side') || 'hv') === side);
      addWindings(builder, trafo, isHigh ? terminal : star, isHigh ? star : terminal, {
        ratedKva: ratedKva[i],
        usableKva: ratedKva[i] * usableShare(trafo),
        highKv: trafo.number('vn_hv_kv'),
        lowKv: trafo.number(`vn_${side}_kv`),
        highTap: isHigh ? outerTap : starTap,
        lowTap: isHigh ? starTap : outerTap,
        shiftDeg: isHigh ? 0 : trafo.number(`shift_${side}_degree`, 0),
        impedance,
        ironKw: lossShare * trafo.number('pfe_kw', 0),
        noLoadKva: lossShare * (trafo.number('i0_percent', 0) / 100) * ratedKva[i],
      });
    });
  }
}
