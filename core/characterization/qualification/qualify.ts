// Qualifying a bench: the Type A evaluation (the GUM, JCGM 100, 4.2) of its connections, its noise and its drift.
import type { CalibrationInput } from "../../calibration/calibration.ts";
import { meanMagnitude } from "../../calibration/standard.ts";
import { counted, InputError, type Warn } from "../../errors.ts";
import { blaming, type Finding, warning } from "../../finding.ts";
import { mean, sum } from "../../math/statistics.ts";
import { BUDGET_TERMS, type Evaluations, MEASURED_TERMS, type MeasuredTerm, shownSize } from "../../model/budget.ts";
import { loadName } from "../../standards/load.ts";
import { rounded } from "../../units.ts";
import { LoadScatter } from "./load-scatter.ts";
import { asCircular, FEWEST_DEGREES, type MeanSquare, type DeviationEstimate, estimateDeviation } from "./anova.ts";
import { type QualifyingSweep, seriesOf } from "./series.ts";
import { MEASURED_LABELS } from "./wording.ts";

/**
 * Each sweep's deviation from the load's typical sweep: its phase in radians if the load reflects, and otherwise Γ
 * along the major axis of the scatter.
 */
export interface LoadDeviations {
  load: string;
  inPhase: boolean;
  sweeps: { taken: QualifyingSweep["taken"]; isBad: boolean; value: number }[];
}

export interface Qualification {
  measured: Evaluations;
  /**
   * The terms that were lost in the noise. Each is given the smallest standard deviation that could have been detected.
   */
  unresolved: MeasuredTerm[];
  /** The names of the sweeps that were left out. */
  leftOut: string[];
  findings: Finding[];
  deviations: LoadDeviations[];
}

/** A refusal that more sweeps would resolve. */
export class TooFewRepeats extends InputError {}

const FEWEST_CONNECTIONS = FEWEST_DEGREES + 1;
const ADVICE = `at least ${FEWEST_CONNECTIONS} times, and ten is better`;

/** Checked before any fit, so that no other error hides this one. */
function requireRepeats(sweeps: readonly QualifyingSweep[]): void {
  const loads = sweeps.filter(({ taken }) => taken === "connected").map(({ load }) => loadName(load));
  const counts = [...new Set(loads)].map((load) => [load, loads.filter((each) => each === load).length] as const);
  if (sweeps.length > loads.length || counts.some(([, count]) => count >= FEWEST_CONNECTIONS)) return;
  const given = counts.map(([load, count]) => `${counted(count, "connection")} of ${load}`).join(" and ");
  throw new TooFewRepeats(
    `too few repeats to qualify a bench${given && ` (${given})`}; reconnect a plate and a match, each ${ADVICE}`,
  );
}

/** `sweeps` are in the order in which they were taken, on the day `date`. */
export function qualify(
  input: Omit<CalibrationInput, "standards">,
  sweeps: readonly QualifyingSweep[],
  date: string,
  warn: Warn,
): Qualification {
  requireRepeats(sweeps);
  const loads = seriesOf({ ...input, standards: [] }, sweeps, warn).map((series) => new LoadScatter(series));
  const leftOut = loads.flatMap(describeLeftOut);
  const names = leftOut.flatMap(({ suspects = [] }) => suspects);
  const estimates = {
    ...connectionDeviations(loads, names),
    noise: noiseDeviation(loads),
    ...driftDeviations(loads, sweeps.filter(({ taken }) => taken === "waited").length),
  };
  const { frequencies } = loads[0].series.typical.sweep;
  const [startHz, stopHz] = [frequencies[0], frequencies.at(-1)!];
  const measured: Evaluations = {};
  for (const term of MEASURED_TERMS) {
    const { deviation, degrees = 0 } = estimates[term] ?? {};
    if (deviation === undefined) continue;
    const whole = degrees < 10 ? rounded(degrees, 2) : Math.round(degrees);
    measured[term] = { size: checkedDeviation(term, deviation), degrees: whole, date, startHz, stopHz };
  }
  if (Object.keys(measured).length === 0)
    throw new TooFewRepeats(`too few repeats to measure anything; reconnect a plate and a match, each ${ADVICE}`);
  const unresolved = MEASURED_TERMS.filter((term) => estimates[term]?.resolved === false);
  const findings = [...leftOut, ...describeGaps(measured, unresolved), ...loads.flatMap(describeRepeats)];
  return { measured, unresolved, leftOut: names, findings, deviations: loads.map(deviationsOf) };
}

/** A budget accepts only small errors. A standard deviation beyond its range is refused, and not clamped. */
function checkedDeviation(term: MeasuredTerm, deviation: number): number {
  const { read, unit } = BUDGET_TERMS[term];
  const shown = shownSize(term, deviation);
  if (read(shown) > 0.95 * deviation) return shown;
  throw new InputError(
    `the sweeps differ too much for a budget (${term} is beyond ${shown} ${unit}); check the loads and their flanges`,
  );
}

/** The loads that were connected more than once. The others serve only as standards. */
function reconnected(loads: readonly LoadScatter[], leftOut: readonly string[]): LoadScatter[] {
  const repeated = loads.filter(({ connections }) => connections.length > 1);
  if (repeated.length === 0 || sum(repeated.map(({ connections }) => connections.length - 1)) >= FEWEST_DEGREES)
    return repeated;
  const without = leftOut.length > 0 ? `, once ${leftOut.join(" and ")} is left out` : "";
  throw new TooFewRepeats(
    `too few repeats: ${repeated[0].series.load} has 2 connections${without}; connect it ${ADVICE}`,
  );
}

/**
 * A match shows only a connection's reflection. A plate's phase shows both the connection's phase and that reflection,
 * whose contribution is subtracted. A plate's magnitude shows neither, since a lossless step only rotates a full
 * reflection.
 */
function connectionDeviations(loads: readonly LoadScatter[], leftOut: readonly string[]) {
  const [weak, strong] = [false, true].map((reflects) =>
    reconnected(
      loads.filter(({ kind }) => (kind === "reflective") === reflects),
      leftOut,
    ),
  );
  const ifAny = (squares: MeanSquare[]): DeviationEstimate | undefined =>
    squares.length > 0 ? estimateDeviation(squares) : undefined;
  const flangeStep = ifAny(
    weak.flatMap((load) => {
      const radial = load.between("radial", "flangeStep");
      return load.kind === "matched" ? asCircular([radial, load.between("tangential", "flangeStep")]) : radial;
    }),
  );
  const flangePhase = ifAny(
    strong.map((load) => {
      const square = load.between("tangential", "flangePhase");
      if (!flangeStep?.resolved) return square;
      const variance = flangeStep.deviation ** 2 * load.unitOf("flangeStep", "tangential");
      return { ...square, others: [...square.others, { variance, degrees: flangeStep.degrees }] };
    }),
  );
  return { flangeStep, flangePhase };
}

function noiseDeviation(loads: readonly LoadScatter[]): DeviationEstimate | undefined {
  const noises = loads.flatMap(({ noise }) => noise ?? []);
  const degrees = sum(noises.map((noise) => noise.degrees));
  if (noises.length === 0) return undefined;
  const variance = sum(noises.map((noise) => noise.variance * noise.degrees)) / degrees;
  return {
    deviation: Math.sqrt(variance) / loads[0].series.typical.errors.bench.reference.reading,
    degrees,
    resolved: true,
  };
}

function driftDeviations(
  loads: readonly LoadScatter[],
  given: number,
): { phaseDrift?: DeviationEstimate; lossDrift?: DeviationEstimate } {
  if (given === 0) return {};
  const waited = loads.filter(({ kind, waits }) => kind === "reflective" && waits.length > 0);
  const count = sum(waited.map(({ waits }) => waits.length));
  if (count < FEWEST_DEGREES) {
    throw new TooFewRepeats(
      `too few repeats to measure the drift: ${counted(count, "wait")} with a plate on the port; ` +
        `leave the plate on, and sweep after each of at least ${FEWEST_DEGREES} waits`,
    );
  }
  return {
    phaseDrift: estimateDeviation(waited.map((load) => load.overWaits("tangential", "turn"))),
    lossDrift: estimateDeviation(waited.map((load) => load.overWaits("radial", "loss"))),
  };
}

function describeLeftOut({ series: { load, strays }, bad }: LoadScatter): Finding[] {
  return [
    ...strays.map(({ name }) => [
      name,
      `does not read as the other sweeps of ${load} do, and was left out; check what was on the port`,
    ]),
    ...[...bad].map(([{ name }, ratio]) => [
      name,
      `is a bad connection, ${rounded(ratio, 2)} times the others' standard deviation away, and was left out. ` +
        "The budget holds only for connections that are made as well as the others",
    ]),
  ].map(([name, what]) => blaming([name], warning(`${name} ${what}`)));
}

function describeGaps({ flangeStep, flangePhase }: Evaluations, unresolved: readonly MeasuredTerm[]): Finding[] {
  return [
    ...(flangeStep ? [] : ["no match was reconnected, so a connection's reflection is still assumed"]),
    ...(flangePhase ? [] : ["no plate was reconnected, so a connection's phase is still assumed"]),
    ...unresolved.map(
      (term) =>
        `the ${MEASURED_LABELS[term].toLowerCase()} was too small to measure; it is given the smallest value that these sweeps could have detected`,
    ),
  ].map(warning);
}

function describeRepeats({ series: { load }, needsRepeats, repeatsScatter }: LoadScatter): Finding[] {
  if (repeatsScatter) {
    return [
      warning(
        `the repeats of ${load} scatter nearly as much as its connections, and that scatter was subtracted from the connections'; ` +
          "check that nothing was touched, and that each repeat follows its own connection",
      ),
    ];
  }
  const unrepeated =
    "the states are not set alike in each sweep, and part of that error is attributed to the connections; " +
    `to separate the two, repeat ${load} several times without touching it`;
  return needsRepeats ? [warning(unrepeated)] : [];
}

function deviationsOf(load: LoadScatter): LoadDeviations {
  const { series, kind, bad } = load;
  const inPhase = kind === "reflective";
  const magnitude = inPhase ? meanMagnitude(series.typical.sweep) : 1;
  const sweeps = series.sweeps.map((each) => ({
    taken: each.taken,
    isBad: bad.has(each),
    value: mean(load.traceOf(each, inPhase ? "tangential" : "radial")) / magnitude,
  }));
  return { load: series.load, inPhase, sweeps };
}
