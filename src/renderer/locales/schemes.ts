import { defineMessages } from '../i18n.ts';

export const schemeName = defineMessages({
  economic: ['Economic', '经济调度'],
  dayAhead: ['Day-ahead', '仅日前'],
  dayAheadUncapped: ['Day-ahead, uncapped', '日前不限发'],
  twoStage: ['Two-stage', '两阶段'],
  rolling: ['Rolling', '滚动修正'],
  hindsight: ['Hindsight', '事后最优'],
});

export const schemeMeaning = defineMessages({
  economic: [
    'Least cost alone: blind to voltage, with no reactive support.',
    '只求费用最低：不考虑电压，也不提供无功支撑。',
  ],
  dayAhead: [
    'The day-ahead plan, uncorrected, with renewables capped at it.',
    '执行日前计划，不作修正，新能源出力不超过计划值。',
  ],
  dayAheadUncapped: [
    'The same, but renewables are capped only where the plan curtails them.',
    '同上，但仅在计划限发的时段限制新能源出力。',
  ],
  twoStage: [
    'The paper’s method: corrects the coming hour when the deviation passes γ.',
    '论文方法：偏差超过 γ 时修正下一小时。',
  ],
  rolling: [
    'Corrects the rest of the day for a limit at risk, or for a worthwhile gain.',
    '存在越限风险或收益足够大时，修正当日剩余时段。',
  ],
  hindsight: [
    'Planned on the actuals: the floor for any scheme that holds the limits.',
    '按实测数据编制计划：是所有不越限方案的费用下限。',
  ],
});

export const t = defineMessages({
  title: ['Scheme comparison', '方案对比'],
  lead: ['What each way of running the feeder would have come to.', '比较各调度方案的实际运行效果。'],
  run: ['Compare', '开始对比'],
  earlier: ['Stored comparisons', '已存对比'],
  span: ['{from} to {to}', '{from} 至 {to}'],
  empty: ['No comparison yet', '尚无对比结果'],
  emptyAdvice: [
    'Choose the days and compare. Synthetic data needs no files.',
    '请选择日期后开始对比。使用合成数据无需任何文件。',
  ],
  skipped: ['{count} day was left out | {count} days were left out', '有 {count} 天未参与对比'],
  figures: ['Figures', '指标'],
  dayCount: ['{count} day | {count} days', '共 {count} 天'],
  objective: ['Objective', '目标值'],
  shortfall: ['Storage short at midnight', '储能日末电量缺额'],
  shortfallCost: ['Price of that shortfall', '电量缺额折算费用'],
  unserved: ['Load left unserved', '负荷未供电量'],
  unservedCost: ['Price of that load', '未供电量折算费用'],
  shortfallNote: ['Priced at {cost}', '折算费用 {cost}'],
  aboveHindsight: ['Above hindsight', '高于事后最优'],
  renewable: ['Renewable energy used', '新能源消纳率'],
  lowestMean: ['Lowest mean voltage of a bus', '最低节点平均电压'],
  busesBelow: ['Buses with a mean below the limit', '平均电压低于下限的节点数'],
  peakOfMonth: ['Peak of {month}', '{month} 最大需量'],
  outside: ['Time outside limits', '越限时长'],
  violation: ['Voltage violation', '电压越限量'],
  corrections: ['Corrections', '修正次数'],
  failures: ['Failed corrections', '修正失败次数'],
  aboveTitle: ['Objective above hindsight', '目标值高于事后最优的比例'],
  aboveNote: [
    'With any storage shortfall and unserved load priced. Below zero, a scheme saved by breaking limits.',
    '已计入储能日末电量缺额和负荷未供电量的折算费用。低于零表示该方案靠越限节省了费用。',
  ],
  meanVoltage: ['Mean voltage by bus', '各节点平均电压'],
  byDay: ['Objective above hindsight, by day', '逐日高于事后最优的比例'],
  meanings: ['The schemes', '方案说明'],
});
