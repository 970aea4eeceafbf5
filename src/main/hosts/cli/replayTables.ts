import { COST_TERMS } from '../../../engine/common/costNames.ts';
import { text } from '../../../engine/common/text.ts';
import type { BySchemes, Figures } from '../../../engine/realtime/figures.ts';
import { peakRowsOf } from '../../../engine/common/peakRows.ts';
import type { Replay } from '../../../engine/realtime/replay.ts';
import type { Scheme } from '../../../engine/realtime/scheme.ts';
import { say, tr } from './language.ts';
import { printLines, printTable } from './output.ts';
import { costName, wordsFor } from './words.ts';

const schemeName = wordsFor<Scheme>({
  economic: '经济调度',
  dayAhead: '仅日前',
  dayAheadUncapped: '日前不限发',
  twoStage: '两阶段',
  rolling: '滚动修正',
  hindsight: '事后最优',
});

const percent = (share: number, digits: number): string => `${(100 * share).toFixed(digits)}%`;

export function printFigures(schemes: BySchemes<Figures>, currency: string): void {
  const all = Object.values(schemes);
  const row = (label: string, cell: (figures: Figures) => string | number): (string | number)[] => [
    label,
    ...all.map(cell),
  ];
  const terms = COST_TERMS.filter((term) => all.some(({ costTerms }) => Math.abs(costTerms[term] ?? 0) >= 0.005));
  const hasConsumers = all[0].unservedKwh !== undefined;
  printTable(
    ['', ...(Object.keys(schemes) as Scheme[]).map(schemeName)],
    [
      row(tr(`Cost (${currency})`, `费用（${currency}）`), ({ cost }) => cost.toFixed(2)),
      ...terms.map((term) =>
        row(`  ${costName(term).toLowerCase()}`, ({ costTerms }) => (costTerms[term] ?? 0).toFixed(2)),
      ),
      row(tr('Objective', '目标值'), ({ objective }) => objective.toFixed(2)),
      row(tr('Storage shortfall (kWh)', '储能日末电量缺额（kWh）'), ({ shortfallKwh = 0 }) => shortfallKwh.toFixed(0)),
      row(tr(`  priced at (${currency})`, `  折算费用（${currency}）`), ({ shortfallCost = 0 }) =>
        shortfallCost.toFixed(2),
      ),
      ...(hasConsumers
        ? [
            row(tr('Load left unserved (kWh)', '负荷未供电量（kWh）'), ({ unservedKwh = 0 }) => unservedKwh.toFixed(0)),
            row(tr(`  priced at (${currency})`, `  折算费用（${currency}）`), ({ unservedCost = 0 }) =>
              unservedCost.toFixed(2),
            ),
          ]
        : []),
      ...(schemes.hindsight
        ? [
            row(
              hasConsumers
                ? tr('All three, above hindsight', '三项合计高于事后最优')
                : tr('Both, above hindsight', '两项合计高于事后最优'),
              ({ aboveHindsight = 0 }) => percent(aboveHindsight, 3),
            ),
          ]
        : []),
      ...peakRowsOf(all[0]).map(({ month, kwOf }) =>
        row(
          month
            ? tr(`Peak of ${month} (kW)`, `${month} 最大需量（kW）`)
            : tr("The month's peak (kW)", '本月最大需量（kW）'),
          (figures) => kwOf(figures)?.toFixed(0) ?? '',
        ),
      ),
      row(tr('Energy bought (kWh)', '购电量（kWh）'), ({ boughtKwh }) => boughtKwh.toFixed(0)),
      row(tr('Losses (kWh)', '网损（kWh）'), ({ lossKwh }) => lossKwh.toFixed(0)),
      row(tr('Renewable energy used', '新能源消纳率'), ({ renewableUtilisation }) => percent(renewableUtilisation, 2)),
      row(tr('Lowest voltage (pu)', '最低电压（pu）'), ({ minVoltagePu }) => minVoltagePu.toFixed(4)),
      row(tr('Highest voltage (pu)', '最高电压（pu）'), ({ maxVoltagePu }) => maxVoltagePu.toFixed(4)),
      row(tr('Lowest bus mean (pu)', '最低节点平均电压（pu）'), ({ lowestMeanVoltagePu }) =>
        lowestMeanVoltagePu.toFixed(4),
      ),
      row(tr('Bus means below the limit', '平均电压低于下限的节点数'), ({ busesBelowLimit }) => busesBelowLimit),
      row(tr('Outside limits (h)', '越限时长（h）'), ({ hoursOutsideLimits }) => hoursOutsideLimits.toFixed(2)),
      row(tr('Voltage violation (pu h)', '电压越限量（pu·h）'), ({ voltageViolationPuHours }) =>
        voltageViolationPuHours.toFixed(4),
      ),
      row(tr('Corrections', '修正次数'), ({ correctionCount }) => correctionCount),
      row(tr('Failed corrections', '修正失败次数'), ({ failureCount }) => failureCount),
    ],
  );
}

const CAUSES = {
  deviation: text('above γ', '偏差超过阈值'),
  renewal: text('new site or forecast', '站点或预测已更新'),
  limitAtRisk: text('limit at risk', '存在越限风险'),
  energyDue: text('energy due', '负荷用电量偏离计划'),
  peakAtRisk: text('peak at risk', '最大需量可能上升'),
  limitBroken: text('limit broken', '已越限'),
  feederChanged: text('feeder changed', '馈线有变化'),
  drift: text('more room', '有更多调节空间'),
  forced: text('forced', '人工触发'),
};
const OUTCOMES = {
  notTriggered: text('plan stands', '维持计划'),
  noGain: text('no real gain', '无明显收益'),
  corrected: text('corrected', '已修正'),
  failed: text('FAILED', '修正失败'),
};
const RELIEFS = {
  violation: text('holds a limit', '消除越限'),
  device: text('steers a device back', '使设备回到计划'),
  margin: text('restores the margin', '恢复裕度'),
  laterMargin: text('keeps a margin for later', '为后续时段保留裕度'),
  peak: text('holds the peak down', '抑制最大需量上升'),
  peakMargin: text('restores the margin under the peak', '恢复需量裕度'),
  laterPeakMargin: text("keeps energy for the peak's hours", '为需量高峰时段保留电量'),
};

export function printCorrections({ corrections }: Replay, currency: string): void {
  if (!corrections.length) return;
  printTable(
    [
      tr('Time', '时间'),
      tr('Deviation', '偏差'),
      tr('Cause', '原因'),
      tr('Outcome', '结果'),
      tr(`Saves (${currency})`, `节省（${currency}）`),
      tr('Note', '备注'),
    ],
    corrections.map(({ time, deviation, cause, outcome, gain, relief, summary }) => [
      time.slice(11, 16) + time.slice(19),
      percent(deviation, 2),
      cause ? say(CAUSES[cause]) : '',
      say(OUTCOMES[outcome]),
      outcome === 'corrected' ? (gain ?? 0).toFixed(2) : '',
      outcome === 'failed' ? say(summary) : relief ? say(RELIEFS[relief]) : '',
    ]),
  );
  printLines('');
}

/** Of a rehearsal: each alarm once, with the time at which it was first raised. */
export function printAlarms(replay: Replay | undefined): void {
  if (!replay?.alarms) return;
  const rows = [...Map.groupBy(replay.alarms, ({ key }) => key).values()].map((same) => [
    same[0].time.slice(11, 16),
    same.length,
    say(same[0].message),
  ]);
  if (rows.length)
    printTable(
      [
        tr('First', '首次'),
        tr('Times', '次数'),
        tr(`Alarm (${replay.scheme})`, `告警（${schemeName(replay.scheme)}）`),
      ],
      rows,
    );
  else printLines(tr(`No alarm was raised (${replay.scheme}).`, `未发生告警（${schemeName(replay.scheme)}）。`));
  printLines('');
}
