import { text, type Text } from '../../common/text.ts';
import type { Breach, Cure, Support } from '../schedule.ts';

function supportText(support: Support[]): Text {
  const [{ unit, amount }] = support;
  const en = support.map((s) => `${Math.abs(s.amount)} ${unit} at bus ${s.bus}`).join(' and ');
  const zh = support.map((s) => `节点 ${s.bus} 处 ${Math.abs(s.amount)} ${unit}`).join('、');
  if (unit === 'kvar')
    return amount > 0
      ? text(`more reactive support, up to ${en},`, `增加无功支撑（最多：${zh}）`)
      : text(`more reactive absorption, up to ${en},`, `增加无功吸收（最多：${zh}）`);
  return amount > 0
    ? text(`more generation or less load, up to ${en},`, `增加发电或减少负荷（最多：${zh}）`)
    : text(`less generation or more load, up to ${en},`, `减少发电或增加负荷（最多：${zh}）`);
}

/** Takes the worst breach that the cure answers. `from` and `to` are clock times. */
export function remedyTextOf(
  { limit, by, value, support }: Cure,
  { where, amount }: Breach,
  from: string,
  to: string,
): Text {
  const when = text(`from ${from} to ${to}`, `${from} 至 ${to} `);
  const needs = (en: string, zh: string, enEnd: string, zhEnd: string): Text =>
    text(`Needs ${en} ${when.en}${enEnd}.`, `${when.zh}需${zh}${zhEnd}。`);
  const inAll = (unit: string, hasReserve = false): [string, string] => [
    ` (${value} ${unit} in all${hasReserve ? ', the reserve included' : ''})`,
    `（共 ${value} ${unit}${hasReserve ? '，含备用' : ''}）`,
  ];
  // The cure moves the limit from where it is, so these two tell a limit of 0.
  const [isNoneAllowed, isNoneRequired] = [value === by, value === -by];
  switch (limit) {
    case 'import':
      return needs(`${by} kW more import capacity`, `将购电上限提高 ${by} kW`, ...inAll('kW', by > amount + 1));
    case 'export':
      if (isNoneAllowed)
        return needs(
          `${by} kW of export capacity`,
          `将上网上限设为 ${by} kW`,
          ', where none is allowed',
          '，而本站点不允许上网',
        );
      return needs(`${by} kW more export capacity`, `将上网上限提高 ${by} kW`, ...inAll('kW'));
    case 'branch':
      return needs(
        `${by} kVA more capacity on branch ${where}`,
        `将支路 ${where} 的容量增加 ${by} kVA`,
        ...inAll('kVA'),
      );
    case 'reserve':
      if (isNoneRequired) return needs(`${by} kW more import capacity`, `将购电上限提高 ${by} kW`, '', '');
      return value < 0
        ? needs(`${by} kW more import capacity`, `将购电上限提高 ${by} kW`, ' to keep the reserve', '，以保持备用')
        : needs(
            `${by} kW more import capacity or standby generation`,
            `将购电上限或备用出力提高 ${by} kW`,
            value ? `, or a reserve requirement of ${value} kW` : ', or no reserve requirement',
            value ? `，或将备用要求降至 ${value} kW` : '，或取消备用要求',
          );
    case 'load':
      return needs(
        `${by} kW less load`,
        `减少 ${by} kW 负荷`,
        ', or the voltage collapses: check the units of the loads and impedances',
        '，否则电压崩溃：请核对负荷与阻抗的单位',
      );
    case 'minVoltage':
    case 'maxVoltage': {
      const widened =
        limit === 'minVoltage'
          ? text(`a lower voltage limit of ${value} pu`, `将电压下限放宽至 ${value} pu`)
          : text(`an upper voltage limit of ${value} pu`, `将电压上限放宽至 ${value} pu`);
      if (!support) return needs(widened.en, widened.zh, '', '');
      const { en, zh } = supportText(support);
      return needs(en, zh, `, or ${widened.en}`, `，或${widened.zh}`);
    }
  }
}
