import { isOptimalWithoutWaste, PROOF_WORDS, type Proof } from '../../../engine/history/proof.ts';
import { formatPercent, isUsefulGap } from '../../format.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/plan.ts';

export const statusOf = (proof: Proof): string =>
  isOptimalWithoutWaste(proof) ? say(PROOF_WORDS.optimalWithoutWaste) : common(proof.status);

export function formatGap(gap: number | undefined): string {
  if (!isUsefulGap(gap)) return t('noUsefulBound');
  return gap < 1e-5 ? '< 0.001%' : formatPercent(gap, 3);
}
