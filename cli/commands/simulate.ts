import { type Command, Option } from "commander";
import { PRESET_NAMES, type PresetName } from "../../core/presets.ts";
import { socketResource } from "../../drivers/loopback.ts";
import { type InstrumentModel, MODEL_NAMES } from "../../drivers/simulation/models.ts";
import { loadFileOf, openAnyLoad } from "../loads.ts";
import { type FaultChoice, faultOption, faultsOf } from "../fault-options.ts";
import { LOAD_HELP } from "../options.ts";
import { example, interrupted, warn } from "../terminal.ts";

const SOURCES = ["scpi-generator", "hp-8510c", "windfreak", "tinysa", "custom"] as const;
const SHIFTERS = ["scpi-supply", "labjack", "grbl", "custom", "by-hand"] as const;
const STAGES = ["grbl", "marlin"] as const;
const DETECTORS = [
  "scpi-dmm",
  "fluke-8840a",
  "scpi-power-meter",
  "scpi-analyzer",
  "hp-8563e",
  "hp-8510c",
  "sr830",
  "sr860",
  "tinysa",
  "labjack",
  "custom",
] as const;

interface SimulateOptions {
  dut: string;
  project: string;
  preset: PresetName;
  source?: (typeof SOURCES)[number];
  shifter?: (typeof SHIFTERS)[number];
  stage?: (typeof STAGES)[number];
  detector: (typeof DETECTORS)[number];
  model?: InstrumentModel[];
  fault?: FaultChoice[];
}

export function addSimulate(program: Command): void {
  program
    .command("simulate")
    .description("run the simulated instruments as loopback servers, and write a project that points at them")
    .requiredOption("--dut <LOAD>", `what is on the port; ${LOAD_HELP}`)
    .requiredOption("--project <DIR>", "a new folder, or one that this command wrote before")
    .addOption(new Option("--preset <NAME>", "which bench").choices(PRESET_NAMES).default("x-band"))
    .addOption(new Option("--source <DRIVER>", "a new project's source").choices(SOURCES))
    .addOption(new Option("--shifter <DRIVER>", "a new project's shifter control").choices(SHIFTERS))
    .addOption(new Option("--stage <DRIVER>", "a new project's XY stage, for scans").choices(STAGES))
    .addOption(new Option("--model <NAME...>", "makers' models for the simulators to behave as").choices(MODEL_NAMES))
    .addOption(new Option("--detector <DRIVER>", "a new project's detector").choices(DETECTORS).default("scpi-dmm"))
    .addOption(faultOption())
    .addHelpText(
      "after",
      `${example("standwave simulate --dut shim:9mm --project rig")}\n  standwave measure --project rig -o shim.s1p`,
    )
    .action(simulate);
}

async function simulate({ dut, project, model, fault, ...options }: SimulateOptions): Promise<void> {
  const load = await openAnyLoad(dut, warn);
  const file = load.kind === "file" ? await loadFileOf(dut) : undefined;
  const faults = await faultsOf(fault, options.preset);
  const { startRig } = await import("../../station/bench/rig-project.ts");
  const stop = interrupted();
  const rig = await startRig(project, { ...options, models: model, load, file, faults });
  // Scripts look for the simulated operator's address under the name `hands`.
  const addresses = Object.entries({ ...rig.resources, hands: socketResource(rig.controlPort) });
  const width = Math.max(...addresses.map(([name]) => name.length)) + 2;
  for (const [name, resource] of addresses) console.log(`${name.padEnd(width)}${resource}`);
  const others = Object.entries(rig.sockets).filter(([, socket]) => !Object.values(rig.resources).includes(socket));
  for (const [name, socket] of others)
    console.error(`${name} also takes a raw socket, for clients with no portmapper or adapter: ${socket}`);
  console.log(`The simulated instruments are ready, and ${project} points at them. Ctrl-C stops them.`);
  await stop;
  await rig.close();
}
