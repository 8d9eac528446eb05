import type { Command } from "commander";
import type { FileOptions } from "../../core/formats/options.ts";
import { requirePhase } from "../../core/network/phase.ts";
import { RESONANCE_QUANTITIES } from "../../core/traces/display.ts";
import { findResonance } from "../../core/traces/resonance.ts";
import { describeCoupling, describeQuantity, RESONANCE_WORDS } from "../../core/traces/resonance-limits.ts";
import { parseFrequency } from "../../core/typed.ts";
import { rounded } from "../../core/units.ts";
import { openTrace, withUncertainty } from "../../station/ground/inputs.ts";
import { addFileOptions } from "../file-options.ts";
import { asUsage } from "../options.ts";
import { example, table, warn } from "../terminal.ts";

interface ResonanceOptions extends FileOptions {
  from?: number;
  to?: number;
  uncertainty?: string;
  json?: boolean;
}

export function addResonance(program: Command): void {
  const command = program
    .command("resonance")
    .description("a resonator's frequency, Q and coupling from its Γ")
    .argument("<FILE.s1p>", "the resonator, behind any length of line")
    .option("--from <FREQUENCY>", "search only above this, such as 10.2GHz", asUsage(parseFrequency))
    .option("--to <FREQUENCY>", "search only below this", asUsage(parseFrequency))
    .option(
      "--uncertainty <FILE.csv>",
      "the uncertainty, as estimate wrote it; with none, only the points' scatter is counted",
    )
    .option("--json", "print the result as JSON, with standard uncertainties");
  addFileOptions(command, "traces").addHelpText("after", example("standwave resonance cavity.s1p")).action(resonance);
}

async function resonance(path: string, options: ResonanceOptions): Promise<void> {
  const { gamma, covariance } = await openTrace(path, warn, options);
  requirePhase(gamma, path);
  const trace = await withUncertainty({ ...gamma, covariance }, path, options.uncertainty, warn);
  const fit = findResonance(trace, { fromHz: options.from, toHz: options.to });
  const { frequency, loadedQ, unloadedQ, coupling, uncertainty, points, misfit } = fit;
  if (options.json)
    return console.log(JSON.stringify({ frequency, loadedQ, unloadedQ, coupling, uncertainty, points, misfit }));
  console.log(table(RESONANCE_QUANTITIES.map((name) => [RESONANCE_WORDS[name], describeQuantity(fit, name)])));
  const caveat = trace.covariance ? "" : ", and counts only the points' scatter";
  console.log(
    `\nIt is ${describeCoupling(fit)}. ${points} points lie ${rounded(misfit, 2)} rms from the fit. Each ± has 95 % coverage${caveat}.`,
  );
}
