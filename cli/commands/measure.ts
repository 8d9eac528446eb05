import { createInterface, type Interface } from "node:readline";
import { type Command, Option } from "commander";
import { type PresetName, PRESET_NAMES } from "../../core/presets.ts";
import { loadName } from "../../core/standards/load.ts";
import { virtualClock } from "../../drivers/clock.ts";
import { replaceFile } from "../../station/ground/disk.ts";
import { readUpload } from "../../station/ground/inputs.ts";
import { loadFileOf, openAnyLoad } from "../loads.ts";
import type { Station } from "../../station/station.ts";
import { addBudgetTableOptions, budgetPoint, type BudgetTableOptions } from "../budget-table.ts";
import { type FaultChoice, faultOption, faultsOf } from "../fault-options.ts";
import { checkOutputIsNew, fixtureOption, LOAD_HELP, wholeNumber } from "../options.ts";
import { example, ExitStatus, interrupted, saveResult, showVerdict, warn } from "../terminal.ts";

interface MeasureOptions extends BudgetTableOptions {
  simulate?: string;
  project?: string;
  preset?: PresetName;
  averages?: number;
  fault?: FaultChoice[];
  deEmbed?: string;
  allowCommands?: boolean;
  output: string;
}

export function addMeasure(program: Command): void {
  const command = program
    .command("measure")
    .description("sweep a bench once, with no window")
    .addOption(
      new Option("--simulate <LOAD>", `sweep the simulated bench with this on its port; ${LOAD_HELP}`).conflicts(
        "project",
      ),
    )
    .option("--project <DIR>", "sweep this project's bench, with its settings")
    .requiredOption("-o, --output <OUT.s1p>", "the Touchstone file to write, or with its covariance OUT.sdatcv")
    .addOption(
      new Option("--preset <NAME>", "which simulated bench; the default is x-band")
        .choices(PRESET_NAMES)
        .conflicts("project"),
    )
    .addOption(
      new Option("--averages <N>", "readings to average at each state of the simulated bench")
        .argParser(wholeNumber(1, 1000))
        .conflicts("project"),
    )
    .addOption(faultOption().conflicts("project"))
    .addOption(fixtureOption())
    .option(
      "--allow-commands",
      "allow the project's custom instrument commands; without this they are listed and not sent",
    );
  addBudgetTableOptions(command)
    .addHelpText("after", example("standwave measure --simulate shim:9mm -o shim.s1p"))
    .action(async (options: MeasureOptions) => {
      if (options.simulate === undefined && options.project === undefined)
        command.error("error: give --simulate LOAD or --project DIR");
      await measure(options);
    });
}

async function measure(options: MeasureOptions): Promise<void> {
  checkOutputIsNew(options.output, [options.simulate, options.deEmbed]);
  const { budgetTable } = options;
  if (budgetTable) checkOutputIsNew(budgetTable.path, [options.simulate, options.deEmbed, options.output]);
  const { openStation } = await import("../../station/station.ts");
  const station = await openStation({
    projectFolder: options.project,
    simulationClock: virtualClock(),
    unattended: true,
  });
  void interrupted().then(() => station.close());
  let prompt: string | undefined;
  const keyboard = lazyKeyboard();
  try {
    station.subscribe((event) => {
      if (event.type === "notice") warn(event.message);
      if (event.type !== "state" || !event.patch.bench) return;
      const { activity } = event.patch.bench;
      showProgress(activity);
      if (activity?.prompt && activity.prompt !== prompt) void askAtBench(station, activity.prompt, keyboard.nextLine);
      prompt = activity?.prompt;
    });
    if (options.allowCommands) {
      const digests = (await station.call("instruments.unapproved")).map(({ digest }) => digest);
      await station.call("instruments.allow", digests);
    }
    if (options.simulate !== undefined) await setUpSimulation(station, options.simulate, options);
    const file = options.deEmbed === undefined ? undefined : await readUpload(options.deEmbed);
    if (file) await station.call("display.tryFixture", file);
    const { request, warnings } = await station.call("measure.single");
    const { calibration } = (await station.call("station.state")).measure;
    [...calibration.warnings, ...warnings].forEach(warn);
    const { result, verdict } = file
      ? await station.call("export.deEmbedded", { request, file })
      : {
          result: await station.call("export.result", request),
          verdict: await station.call("measure.verdict", request),
        };
    await saveResult(options.output, result);
    if (verdict) showVerdict(options.output, verdict, result.provenance.simulated === true);
    if (budgetTable) {
      const point = budgetPoint(result.gamma.frequencies, options);
      await replaceFile(
        budgetTable.path,
        (await station.call("export.budget", { point, form: budgetTable.form })).content,
      );
    }
  } finally {
    keyboard.close();
    if (await station.close()) process.exitCode = ExitStatus.failed;
  }
}

async function setUpSimulation(
  station: Station,
  text: string,
  { preset, averages, fault }: MeasureOptions,
): Promise<void> {
  if (preset) await station.call("simulation.setPreset", preset);
  if (fault) await station.call("simulation.setFaults", await faultsOf(fault, preset));
  if (averages) await station.call("project.setSweep", { averages });
  const load = await openAnyLoad(text, () => {});
  await station.call("simulation.connect", load.kind === "file" ? await loadFileOf(text) : loadName(load));
}

/** Opens standard input only when a line is first needed. */
function lazyKeyboard() {
  let input: Interface | undefined;
  let lines: AsyncIterator<string> | undefined;
  return {
    nextLine: () => (lines ??= (input = createInterface(process.stdin))[Symbol.asyncIterator]()).next(),
    close: () => input?.close(),
  };
}

async function askAtBench(
  station: Station,
  instruction: string,
  nextLine: () => Promise<IteratorResult<string>>,
): Promise<void> {
  console.error(`${instruction}, then press Enter.`);
  const { done } = await nextLine();
  if (done) warn("the shifter is turned by hand, and there is no keyboard to say that it has been");
  await station.call(done ? "bench.stop" : "bench.resume").catch(() => {});
}

/** Rewrites one line of standard error in place, if that is a terminal. */
function showProgress(activity: { done: number; total: number; secondsLeft?: number } | undefined): void {
  if (!process.stderr.isTTY) return;
  process.stderr.clearLine(0);
  if (activity?.secondsLeft === undefined) return;
  process.stderr.write(`${activity.done} of ${activity.total} readings, ${Math.ceil(activity.secondsLeft)} s left\r`);
}
