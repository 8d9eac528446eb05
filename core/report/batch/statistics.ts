// The table of a test's characteristics: mean, standard deviation, range and process capability (Cpk).
import { capabilityOf, FEWEST_FOR_CPK, standardDeviation } from "../../math/capability.ts";
import { mean } from "../../math/statistics.ts";
import { formatFixed } from "../../units.ts";
import { type Html, markup } from "../html.ts";
import { table } from "../parts.ts";
import type { Characteristic } from "./characteristics.ts";
import { histogram } from "./chart.ts";

const HEADINGS = ["Value", "n", "Mean", "Std. dev.", "Min", "Max", "Limit", "Cpk (95 %)", "Histogram"];

/** `units` holds the characteristics of each unit that is included. */
export function statisticsTable(units: readonly (readonly Characteristic[])[]): Html | false {
  const byName = new Map<string, Characteristic[]>();
  for (const each of units.flat()) {
    if (!byName.has(each.name)) byName.set(each.name, []);
    if (Number.isFinite(each.value)) byName.get(each.name)!.push(each);
  }
  const rows = [...byName].map(([name, valid]) => [name, String(valid.length), ...describe(valid)]);
  return (
    rows.length > 0 &&
    markup`<div class="statistics whole">${table(HEADINGS, rows, "Statistics")}
<p class="muted note">From each unit's final test, passed or not. Suspect units and flagged values are left out. The standard deviation includes the bench's repeatability.
Cpk assumes a stable process, and values that are normally distributed as shown. It is one-sided if the limit is, and needs ${String(FEWEST_FOR_CPK)} units.</p></div>`
  );
}

function describe(valid: readonly Characteristic[]): (string | Html)[] {
  if (valid.length === 0) return HEADINGS.slice(2).map(() => "–");
  const values = valid.map(({ value }) => value);
  const deviation = standardDeviation(values);
  // Enough decimals to show two digits of the standard deviation.
  const decimals = deviation > 0 ? Math.max(0, Math.min(6, 1 - Math.floor(Math.log10(deviation)))) : 3;
  const shown = (value: number): string => (Number.isNaN(value) ? "–" : formatFixed(value, decimals));
  const sorted = values.toSorted((a, b) => a - b);
  // A searching marker may land under a different limit in each unit, or on a sloping limit.
  const [{ min, max }] = valid;
  const varies = valid.some((each) => each.min !== min || each.max !== max);
  const limits = varies ? [] : [min, max].filter(Number.isFinite);
  const capability = varies ? undefined : capabilityOf(values, min, max);
  const cpk = capability
    ? markup`<strong>${formatFixed(capability.cpk, 2)}</strong><br><span class="muted">${formatFixed(capability.low, 2)} to ${formatFixed(capability.high, 2)}</span>`
    : limits.length > 0 && values.length < FEWEST_FOR_CPK
      ? "too few"
      : "–";
  return [
    ...[mean(values), deviation, sorted[0], sorted.at(-1)!].map(shown),
    varies ? "varies" : describeLimit(min, max),
    cpk,
    histogram(values, limits),
  ];
}

function describeLimit(min: number, max: number): string | Html {
  const shown = (bound: number): string =>
    String(Number(bound.toFixed(Math.abs(bound) < 100 ? 3 : 6))).replace("-", "−");
  const sides = [min > -Infinity && `≥ ${shown(min)}`, max < Infinity && `≤ ${shown(max)}`].filter(Boolean);
  return sides.length > 1 ? markup`${sides[0]}<br>${sides[1]}` : sides[0] || "–";
}
