import { expect, test } from 'vitest';
import { profilesName } from '../../../../src/engine/common/seriesNames.ts';
import { channelsOf, mention } from '../../../../src/engine/measurements/channels.ts';
import { staleData } from '../../../../src/main/service/live/conditions.ts';
import { DEFAULT_SETTINGS, type LiveSettings } from '../../../../src/main/service/live/settings.ts';
import { changeSummary } from '../../../../src/main/service/live/settingsSummary.ts';
import { exampleSite } from '../../../support/examples.ts';

const channels = channelsOf(exampleSite());

test('an alarm calls channels by their Chinese names, and one that is gone by its label', () => {
  const { message } = staleData(mention(channels, ['load', 'voltage:10', 'soc:Gone']), 75);
  expect(message.zh).toContain('“负荷”、“节点 10 电压”、“soc:Gone”');
  expect(message.en).toContain('load, voltage:10, soc:Gone');
});

test('a change of the live settings is recorded in the words of the screen', () => {
  const changes: Partial<LiveSettings> = {
    cycleMinutes: 15,
    gamma: 0.035,
    accuracy: { 'voltage:18': 0.005, unmeteredLoad: 0.2 },
    files: { dateOrder: 'dmy' },
  };
  const { en, zh } = changeSummary(
    { ...DEFAULT_SETTINGS, ...changes },
    Object.keys(changes) as (keyof LiveSettings)[],
    channels,
  );
  expect(zh).toBe(
    '已修改实时运行设置。校核周期：15 分钟；触发修正的预测偏差：3.5%；量测精度：节点 18 电压 0.005 pu，无量测的负荷 20%；文件读取：日期顺序“日、月、年”。',
  );
  expect(en).toContain('Cycle: 15 min; Correct when the forecast is off by more than: 3.5%');
});

test('invented profiles have a Chinese name, and a file keeps its own', () => {
  expect(profilesName('synthetic 2026-06-18', true).zh).toBe('合成数据 2026-06-18');
  expect(profilesName('synthetic 2026-06-18', false).zh).toBe('synthetic 2026-06-18');
});
