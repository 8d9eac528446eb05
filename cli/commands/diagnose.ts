import type { Command } from "commander";
import type { Diagnosis } from "../../core/calibration/index.ts";
import {
  describeAllFindings,
  describeUntested,
  describeRemedies,
  describeResidual,
  describeRoughLength,
  describeCauseValue,
  describeVerdict,
  type ErrorNetwork,
  examineBench,
  leadingCause,
} from "../../core/diagnosis/index.ts";
import { capitalized } from "../../core/text.ts";
import { DEGREE, rounded } from "../../core/units.ts";
import { addBenchOptions, type BenchOptions, SYSTEM_OPTION } from "../options.ts";
import { example, table, warn } from "../terminal.ts";
import { addUncertaintyOptions, openCalibrationInput, type UncertaintyOptions } from "../uncertainty-options.ts";

interface DiagnoseOptions extends BenchOptions, UncertaintyOptions {
  system: string;
  json?: boolean;
}

export function addDiagnose(program: Command): void {
  const command = program
    .command("diagnose")
    .description("find what is wrong with a bench, from its readings of known loads")
    .requiredOption(...SYSTEM_OPTION);
  addUncertaintyOptions(addBenchOptions(command))
    .option("--json", "print the diagnosis as JSON")
    .addHelpText(
      "after",
      example(
        "standwave diagnose --system system --detector detector.csv --waveguide WR-90",
        "--standard plate.csv=short --standard air.csv=air",
      ),
    )
    .action(async (options: DiagnoseOptions) => {
      const examination = examineBench(await openCalibrationInput(options), warn);
      const [diagnosis, { errorNetwork }] = [examination.diagnosis(), examination];
      const line = typeof errorNetwork === "string" ? undefined : errorNetwork(0).line;
      describeUntested(diagnosis).forEach(warn);
      console.log(options.json ? JSON.stringify(asJson(diagnosis, line)) : asText(diagnosis, line));
    });
}

function asJson(diagnosis: Diagnosis, line: ErrorNetwork["line"]): object {
  const { findings, drift, badState, repeatability, residualBefore, residualAfter, noise, noiseUnit } = diagnosis;
  const cause = leadingCause(diagnosis);
  const supported = findings.filter((finding) => finding.supported);
  const leading = supported.find((finding) => finding.cause === cause);
  const entry = (finding: (typeof findings)[number]): object => ({ ...finding, supported: undefined });
  const value = leading?.value ?? (cause === "drifted" ? drift!.size : null);
  return {
    cause,
    value,
    uncertainty: leading?.uncertainty ?? null,
    indistinguishableFrom: leading?.indistinguishableFrom ?? [],
    summary: describeVerdict(diagnosis),
    remedies: describeRemedies(diagnosis),
    drift: drift ? { size: drift.size, phaseDeg: drift.phase / DEGREE, lossDb: (20 * drift.loss) / Math.LN10 } : null,
    causes: [...(leading ? [] : [{ cause, value }]), ...supported.map(entry)],
    notFound: findings.filter((finding) => !finding.supported).map(entry),
    untested: diagnosis.untested.map((each) => each.cause),
    badState: badState === undefined ? null : badState + 1,
    repeatabilityDeg: repeatability ? repeatability.value / DEGREE : null,
    threeTermLineLength: line?.length ?? null,
    residualBefore,
    residualAfter,
    noise,
    noiseUnit,
  };
}

function asText(diagnosis: Diagnosis, line: ErrorNetwork["line"]): string {
  const { findings, standards, noiseUnit } = diagnosis;
  const residual = (value: number): string => describeResidual(value, noiseUnit);
  const rows = [
    ["Cause", "Size", "Residual before", "after", ""],
    ...findings.map((finding) => [
      finding.cause,
      describeCauseValue(finding),
      residual(finding.residualBefore),
      residual(finding.residualAfter),
      finding.supported ? "found" : "not found",
    ]),
  ];
  return [
    describeVerdict(diagnosis),
    ...describeAllFindings(diagnosis)
      .slice(diagnosis.unexplained ? 0 : 1)
      .map((fault) => `${capitalized(fault)}.`),
    ...describeRemedies(diagnosis),
    "",
    ...(findings.length > 0 ? [table(rows), ""] : []),
    `Residual: ${residual(diagnosis.residualBefore)} as characterized, ${residual(diagnosis.residualAfter)} repaired; ` +
      `the noise is ${residual(diagnosis.noise)}.`,
    ...standards.map(
      ({ name, load, offBy, tolerance }) =>
        `${name} reads ${rounded(offBy, 2)} from ${load}, noise included; its tolerance is ${rounded(tolerance, 2)}.`,
    ),
    ...(line
      ? [`The three-term error terms shift the phase of S21·S32 like ${describeRoughLength(line.length)}.`]
      : []),
  ].join("\n");
}
