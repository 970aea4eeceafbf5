import { defineMessages } from '../i18n.ts';

export const t = defineMessages({
  title: ['Forecast accuracy', '预测准确度'],
  byDay: ['Error of the next-hour forecast, by day', '超短期预测的逐日误差'],
  span: ['{count} days to {day}', '截至 {day} 的 {count} 天'],
  note: ['Mean absolute error, as a share of nominal load or rating', '平均绝对误差，以额定负荷或装机容量为基准'],
  series: ['Series', '序列'],
  samples: ['Scored', '已评分点数'],
  nextHour: ['Next-hour error', '超短期预测误差'],
  dayAhead: ['Day-ahead error', '日前预测误差'],
  coverage: ['In the 90% interval', '90% 区间覆盖率'],
  empty: ['No forecast has been scored in these days', '这些日期内没有已评分的预测'],
  emptyAdvice: [
    'Live operation issues a forecast at each cycle, and scores it when its measurements arrive.',
    '实时运行的每个周期都会发布预测，并在量测到达后评分。',
  ],
});
