import type { CostTerms } from '../dispatch/schedule.ts';
import { text, type Text } from './text.ts';

export const COST_NAMES: Record<keyof CostTerms, Text> = {
  purchase: text('Energy bought', '购电费用'),
  exportRevenue: text('Export revenue', '上网收入'),
  generation: text('Generation', '发电成本'),
  subsidy: text('Subsidy', '补贴'),
  shedding: text('Load shed', '负荷中断补偿'),
  batteryWear: text('Battery wear', '储能折损'),
  startup: text('Start-ups', '启动费用'),
  shutdown: text('Shutdowns', '停机费用'),
  tapMoves: text('Tap moves', '调档费用'),
  demandCharge: text('Demand charge', '需量电费'),
  bankSwitches: text('Capacitor switching', '电容器投切费用'),
};

export const COST_TERMS = Object.keys(COST_NAMES) as (keyof CostTerms)[];
