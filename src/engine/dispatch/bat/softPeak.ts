/**
 * The day's peak falls only if every period that stands on it falls, which no small random step achieves. So the search
 * pays for a smoothed rise instead. With G the import and w the `widthKw`, that is the least, over a level L of at least
 * the peak so far, of
 *
 *   L − the peak so far + Σ periods max(0, G − L)² / (2 · w)
 *
 * It tends to the true rise as w tends to 0.
 */
export function softRiseKw(importsKw: Float64Array, peakSoFarKw: number, widthKw: number): number {
  // Newton's method from below, for the L at which the excesses add up to w. It ends once no period drops out.
  let levelKw = peakSoFarKw;
  for (let before = Infinity; ;) {
    let [count, excessKw, squares] = [0, 0, 0];
    for (const kw of importsKw)
      if (kw > levelKw) {
        count++;
        excessKw += kw - levelKw;
        squares += (kw - levelKw) ** 2;
      }
    if (excessKw <= widthKw || count >= before) return levelKw - peakSoFarKw + squares / (2 * widthKw);
    levelKw += (excessKw - widthKw) / count;
    before = count;
  }
}
