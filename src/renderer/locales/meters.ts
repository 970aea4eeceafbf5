import { defineMessages } from '../i18n.ts';

export const t = defineMessages({
  gridKw: ['Feeder-head power', '并网点有功'],
  gridKvar: ['Head reactive power', '并网点无功'],
  closed: ['Closed', '合闸'],
  open: ['Open', '分闸'],

  choose: ['Choose a measurement', '选择量测项'],
  find: ['Find a measurement', '查找量测项'],
  findAnother: ['Add another measurement', '添加其他量测项'],
  findExample: ['Such as: voltage 18', '例如：电压 18'],
  noMatch: ['No measurement matches.', '没有匹配的量测项。'],
  moreMatches: ['and {count} more: type to narrow them down', '另有 {count} 项，请继续输入以缩小范围'],

  accuracy: ['Accuracy of the meters', '量测精度'],
  accuracyHint: [
    'Standard deviations: in pu for a voltage, otherwise as a share of the value. An empty field takes the figure in grey.',
    '均为标准差：电压以 pu 计，其余按数值的百分比计。留空则采用灰色数值。',
  ],
  findMeter: ['Give one meter its own accuracy', '单独设置某一量测的精度'],
  voltage: ['Voltages', '电压'],
  kw: ['Device output', '设备有功出力'],
  kvar: ['Device reactive output', '设备无功出力'],
  flowKw: ['Branch flows', '支路有功潮流'],
  flowKvar: ['Branch reactive flows', '支路无功潮流'],
  amps: ['Branch currents', '支路电流'],
  loadKw: ['Metered loads', '有量测的有功负荷'],
  loadKvar: ['Metered reactive loads', '有量测的无功负荷'],
  unmeteredLoad: ['Loads with no meter', '无量测的负荷'],

  suspect: ['Suspect', '存疑'],
  trust: ['Trusted', '已采信'],
  ignore: ['Faulty', '故障'],

  estimatedFrom: [
    'Estimated from {count} meter, read {age} | Estimated from {count} meters, read {age}',
    '按{age}读取的 {count} 项量测估计',
  ],
  noEstimate: ['Nothing has been measured in the last 30 minutes', '最近 30 分钟内没有量测'],
  noEstimateAdvice: [
    'Every voltage and load is estimated here once a source gives values, or you type some in.',
    '数据源送来量测或人工录入之后，这里将显示各节点电压和负荷的估计值。',
  ],
  isCollapsed: [
    'No power flow fits the measurements, so these figures are only a rough guide.',
    '没有与量测相符的潮流解，以下数值仅供粗略参考。',
  ],
  noVoltageMeter: [
    'No voltage is measured, so these rest on the site’s source voltage.',
    '没有电压量测，以下估计值以站点模型的电源电压为准。',
  ],
  profile: ['Estimated voltage by bus', '各节点电压估计值'],
  byBus: ['Estimated voltages and loads', '电压与负荷估计值'],
  estimated: ['Estimated', '估计值'],
  measured: ['Measured', '量测值'],
  atLeast: ['Lower end', '区间下限'],
  atMost: ['Upper end', '区间上限'],
  uncertainty: ['Uncertainty', '不确定度'],
  twoSigma: [
    'The uncertainty is two standard deviations. Loads are before any shedding.',
    '不确定度为两倍标准差。负荷为中断前的数值。',
  ],
  reactiveLoad: ['Reactive load', '无功负荷'],
});
