// What the station and the commands use of this folder: the thesis's other methods.
export { compareCorrections, type Comparison, comparisonTable } from "./comparison.ts";
export { describeDifference, gammaFromS21, S21_CORRECTIONS } from "./from-s21.ts";
export { describeSuggestion, joinShimmedSweeps, type ShimmedSweep, type ShimSuggestion, suggestShim } from "./shims.ts";
export { threePoint, threePointTable } from "./three-point.ts";
