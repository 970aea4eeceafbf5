import { defineMessages } from '../i18n.ts';

export const t = defineMessages({
  waiting: ['waits for its turn', '排队等待'],
  reading: ['is being read', '正在读取'],
  storing: ['is being stored', '正在保存'],
  more: ['More files that wait: {count}.', '另有 {count} 个文件在等待。'],
  goesOn: ['Live operation goes on meanwhile.', '期间实时运行照常进行。'],
});
