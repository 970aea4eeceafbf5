import { defineMessages } from '../i18n.ts';

export const t = defineMessages({
  required: ['Fill this in.', '请填写此项。'],
  notNumber: ['This is not a number. Type one such as 12.5.', '无法识别为数字。请输入如 12.5 的数值。'],
  otherUnit: ['This field is in {unit}. Type the number in that unit.', '此项的单位是 {unit}，请按该单位输入数值。'],
  notWhole: ['Type a whole number.', '请输入整数。'],
  notTime: ['This is not a time of day. Type one such as 8:00 or 22:30.', '无法识别为时刻。请输入如 8:00 或 22:30。'],
  notDay: [
    'This is not a date. Type the year first, as in 2027-02-06.',
    '无法识别为日期。请按年、月、日输入，如 2027-02-06。',
  ],
  between: ['It must be from {min} to {max}.', '须在 {min} 至 {max} 之间。'],
  atLeast: ['It must be at least {min}.', '不得小于 {min}。'],
  atMost: ['It must be at most {max}.', '不得大于 {max}。'],
  readAs: ['Read as {value}.', '已按 {value} 读取。'],
  unusuallyLow: ['{value} is unusually low. Is it right?', '{value} 明显偏小，是否无误？'],
  unusuallyHigh: ['{value} is unusually high. Is it right?', '{value} 明显偏大，是否无误？'],
  use: ['Use {value}', '改为 {value}'],
  calendar: ['Open the calendar', '打开日历'],
  kind: ['Kind of device', '设备类型'],
  allKinds: ['All kinds', '全部类型'],
});
