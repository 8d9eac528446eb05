import type { Command } from "commander";
import type { DetectorTable } from "../../core/detector/table.ts";
import type { Readings } from "../../core/detector/readings.ts";
import { about, counted, InputError, type Warn } from "../../core/errors.ts";
import { readDetectorTable } from "../../core/formats/detector-table.ts";
import { identify } from "../../core/formats/identify.ts";
import type { FileNetwork } from "../../core/formats/networks/parameters.ts";
import { readNetworks } from "../../core/formats/networks/read.ts";
import type { FileOptions } from "../../core/formats/options.ts";
import { readReadingsFile } from "../../core/formats/readings/read.ts";
import {
  describeDetectorTable,
  describeFrequencies,
  describeReadings,
  describeStates,
} from "../../core/formats/summary.ts";
import { readStates, requireOrder, type States } from "../../core/formats/system.ts";
import type { TextFile } from "../../core/formats/text.ts";
import { matrix } from "../../core/math/complex-matrix.ts";
import { parameterAt } from "../../core/network/network.ts";
import { decibels } from "../../core/network/trace.ts";
import { isArchive, isFolder } from "../../station/ground/disk.ts";
import { openMembers, openStateFiles, parseFile } from "../../station/ground/inputs.ts";
import { addFileOptions } from "../file-options.ts";
import { example, warn } from "../terminal.ts";

/** A file's description as JSON or as text. Only the one that is asked for is computed. */
interface Description {
  json(): object;
  text(): string;
}

export function addInspect(program: Command): void {
  const command = program
    .command("inspect")
    .description("show how a file is understood")
    .argument("<FILE>", "S-parameters, readings, a detector table, or a system's folder or zip")
    .option("--json", "print every value as JSON");
  addFileOptions(command, "readings", "traces", "states")
    .addHelpText("after", example("standwave inspect system/state-1.s3p --json"))
    .action(inspect);
}

async function inspect(path: string, { json, ...options }: FileOptions & { json?: boolean }): Promise<void> {
  const shown =
    (await showSystem(path, options)) ??
    (await parseFile(path, warn, (text, warn, name) => showFile({ name, text }, warn, options), options));
  console.log(json ? JSON.stringify(shown.json()) : shown.text());
}

/** Describes a folder, or an archive of several Touchstone files. Undefined for any other path. */
async function showSystem(path: string, options: FileOptions): Promise<Description | undefined> {
  const folder = await isFolder(path);
  if (!folder && (options.sheet || !(await isArchive(path)))) return undefined;
  const files = folder
    ? await openStateFiles(path, 3)
    : await openMembers(path, (text, warn, name) => showFile({ name, text }, warn, options));
  if (!folder && files.filter(({ name }) => /\.(s3p|ts)$/i.test(name)).length < 2) return undefined;
  return about(path, warn, (warn) => showStates(readStates(files, 3, warn, options)));
}

function showStates(states: States): Description {
  const { names, networks } = requireOrder(states);
  return {
    json: () => ({ states: names.length, names, networks: networks.map(networkJson) }),
    text: () => [describeStates(networks), ...names.map((name, i) => `State ${i + 1}: ${name}`)].join("\n"),
  };
}

function showFile(file: TextFile, warn: Warn, options: FileOptions): Description {
  const content = identify(file, options);
  if (content === "readings") {
    const read = readReadingsFile(file.text, warn, options);
    return {
      json: () => readingsJson(read.readings),
      text: () => [...describeReadings(read), `States: ${read.states.join(", ")}`].join("\n"),
    };
  }
  if (content === "detector") {
    const table = readDetectorTable(file.text, warn, options);
    return {
      json: () => tableJson(table),
      text: () => `A detector table: ${describeDetectorTable(table)}`,
    };
  }
  if (content !== "network" && content !== "uncertainty")
    throw new InputError(
      `this holds ${content === "limits" ? "limits, for report" : "a probe's readings, for slotted-line"}`,
    );
  const [network, ...more] = readNetworks(file, warn, options);
  if (more.length > 0) return showStates(readStates([file], network.ports, warn, options, []));
  return { json: () => networkJson(network), text: () => describeNetwork(network) };
}

function networkJson(network: FileNetwork): object {
  const { ports, frequencies, referenceOhms, only } = network;
  const s = Array.from(frequencies, (_, point) =>
    matrix(ports, ports, (row, column) => parameterAt(network, point, row + 1, column + 1)).map((row) =>
      row.map(({ re, im }) => [re, im]),
    ),
  );
  const covariances = network.covariances?.some(Boolean)
    ? Array.from(network.covariances, (own) => own && [...own])
    : undefined;
  return { ports, frequenciesHz: [...frequencies], referenceOhms, s, only, covariances };
}

function describeNetwork(network: FileNetwork): string {
  const { ports, frequencies, referenceOhms, unreferenced, only, covariances } = network;
  const reference = unreferenced ? "not stated, so that of the port where it is used" : `${referenceOhms.join(", ")} Ω`;
  const lines = [`${counted(ports, "port")}, ${describeFrequencies(frequencies)}`, `Reference: ${reference}`];
  for (let to = 1; to <= ports; to++) {
    for (let from = 1; from <= ports; from++) {
      if (only && !only.includes(`S${to}${from}`)) continue;
      const magnitudesDb = frequencies.map((_, point) => decibels(parameterAt(network, point, to, from))).sort();
      const range =
        magnitudesDb.at(-1) === -Infinity
          ? "zero"
          : `${magnitudesDb[0].toFixed(2)} to ${magnitudesDb.at(-1)!.toFixed(2)} dB`;
      const stated = to === from && covariances?.[to - 1] ? ", with its uncertainty" : "";
      lines.push(`S${to}${ports > 9 ? "," : ""}${from}: ${range}${stated}`);
    }
  }
  return lines.join("\n");
}

/** A missing reading is null. */
function readingsJson({ frequencies, states, unit, values, channels, reference }: Readings): object {
  const readings = Array.from(frequencies, (_, point) => [...values.subarray(point * states, (point + 1) * states)]);
  return {
    states,
    unit,
    frequenciesHz: [...frequencies],
    readings,
    channels,
    reference: reference && readingsJson(reference),
  };
}

/** A channel with no table is null. */
function tableJson({ frequencies, runs, channels, reference }: DetectorTable): object {
  const others = {
    channels: channels?.map((own) => own && tableJson(own)),
    reference: reference && tableJson(reference),
  };
  return { frequenciesHz: [...frequencies], runs, ...others };
}
