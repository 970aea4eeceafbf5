import { defineMessages } from '../i18n.ts';

export const t = defineMessages({
  title: ['Next-hour forecasts', '超短期预测'],
  byDay: ['Error of the next-hour forecast, by day', '超短期预测的逐日误差'],
  span: ['{count} days to {day}', '截至 {day} 的 {count} 天'],
  note: ['Mean absolute error, as a share of nominal load or rating', '平均绝对误差，以额定负荷或装机容量为基准'],
  fromHistory: ['Day-ahead forecasts from history', '根据历史数据的日前预测'],
  fromHistoryByDay: ['Error of the forecast from history, by day', '根据历史数据预测的逐日误差'],
  mae: ['Error', '误差'],
  uneditedMae: ['Before edits', '调整前误差'],
  lastWeekMae: ['Repeating last week', '沿用上周的误差'],
  series: ['Series', '序列'],
  samples: ['Scored', '已评分点数'],
  nextHour: ['Next-hour error', '超短期预测误差'],
  dayAhead: ['Day-ahead error', '日前预测误差'],
  coverage: ['In the 90% interval', '90% 区间覆盖率'],
  empty: ['No next-hour forecast has been scored in these days', '这些日期内没有已评分的超短期预测'],
  emptyAdvice: [
    'Live operation issues a forecast at each cycle, and scores it when its measurements arrive.',
    '实时运行的每个周期都会发布预测，并在量测到达后评分。',
  ],
});
