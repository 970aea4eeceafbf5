import type { Builder } from './builder.ts';

const ASSUMED_HZ = 50;
/** Converters write 99999 kA for a line with no rating. */
const NO_RATING_KA = 100;
/** pandapower's default split of a switch's impedance. */
const SWITCH_R_PER_X = 2;

export function addLines(builder: Builder): void {
  const { net, notes } = builder;
  if (!net.frequencyHz) notes.assumed(`A frequency of ${ASSUMED_HZ} Hz`, `频率为 ${ASSUMED_HZ} Hz`);
  const radiansPerSecond = 2 * Math.PI * (net.frequencyHz ?? ASSUMED_HZ);
  for (const line of net.table('line')) {
    const from = builder.busOf(line, 'from_bus');
    const [lengthKm, circuits] = [line.number('length_km'), line.number('parallel', 1)];
    const kvaPerSiemensPerKm = 1000 * from.kv ** 2 * lengthKm * circuits;
    const ratedKa = line.number('max_i_ka', 0);
    const usableKa = ratedKa * circuits * line.number('df', 1) * (line.number('max_loading_percent', 100) / 100);
    builder.addBranch(line, from, builder.busOf(line, 'to_bus'), {
      rOhm: (line.number('r_ohm_per_km') * lengthKm) / circuits,
      xOhm: (line.number('x_ohm_per_km') * lengthKm) / circuits,
      maxKva: ratedKa < NO_RATING_KA ? Math.sqrt(3) * from.kv * 1000 * usableKa : 0,
      chargingKvar: radiansPerSecond * line.number('c_nf_per_km', 0) * 1e-9 * kvaPerSiemensPerKm,
      noLoadKw: line.number('g_us_per_km', 0) * 1e-6 * kvaPerSiemensPerKm,
    });
    if (ratedKa && ratedKa < NO_RATING_KA)
      notes.assumed(
        "A line's rating in kVA is its rated current at nominal voltage",
        '线路容量按额定电压下的额定电流折算',
      );
  }
}

export function addImpedances(builder: Builder): void {
  for (const impedance of builder.net.table('impedance')) {
    const from = builder.busOf(impedance, 'from_bus');
    const baseKva = 1000 * impedance.number('sn_mva');
    const baseOhm = (1000 * from.kv ** 2) / baseKva;
    const forward = ['rft_pu', 'xft_pu', 'gf_pu', 'bf_pu'].map((column) => impedance.number(column, 0));
    const [r, x, g, b] = forward;
    builder.addBranch(impedance, from, builder.busOf(impedance, 'to_bus'), {
      rOhm: r * baseOhm,
      xOhm: x * baseOhm,
      chargingKvar: 2 * b * baseKva,
      noLoadKw: 2 * g * baseKva,
    });
    if (['rtf_pu', 'xtf_pu', 'gt_pu', 'bt_pu'].some((column, i) => impedance.number(column, forward[i]) !== forward[i]))
      builder.notes.assumed(
        'Asymmetric impedances have their from-side values both ways',
        '不对称阻抗两个方向均取首端的数值',
        impedance.label,
      );
  }
}

export function addBusSwitches(builder: Builder): void {
  for (const element of builder.net.table('switch')) {
    if (element.text('et') !== 'b') continue;
    const xOhm = element.number('z_ohm', 0) / Math.hypot(1, SWITCH_R_PER_X);
    const [from, to] = [builder.busOf(element).id, builder.busOf(element, 'element').id];
    const closed = element.flag('closed', true);
    if (from !== to)
      builder.draft.addBranch(
        { from, to, name: element.text('name'), rOhm: SWITCH_R_PER_X * xOhm, xOhm, closed },
        element.origin,
      );
  }
}
