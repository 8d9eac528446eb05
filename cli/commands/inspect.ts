import type { Command } from "commander";
import type { Readings } from "../../core/detector/readings.ts";
import { counted } from "../../core/errors.ts";
import type { ReadingsOptions } from "../../core/formats/readings.ts";
import { readTouchstone } from "../../core/formats/touchstone/read.ts";
import { matrix } from "../../core/math/complex-matrix.ts";
import { describeSpan } from "../../core/network/grid.ts";
import { type Network, parameterAt } from "../../core/network/network.ts";
import { decibels } from "../../core/network/trace.ts";
import { openReadings, parseFile } from "../../station/ground/inputs.ts";
import { addReadingsOptions } from "../options.ts";
import { example, warn } from "../terminal.ts";

export function addInspect(program: Command): void {
  const command = program
    .command("inspect")
    .description("show what a Touchstone file or a readings CSV holds")
    .argument("<FILE>", "Touchstone 1.x or 2.x with any number of ports, or readings ending in .csv")
    .option("--json", "print every value as JSON");
  addReadingsOptions(command)
    .addHelpText("after", example("standwave inspect system/state-1.s3p --json"))
    .action(inspect);
}

async function inspect(path: string, { json, ...options }: ReadingsOptions & { json?: boolean }): Promise<void> {
  if (/\.(csv|tsv)$/i.test(path)) {
    const readings = await openReadings(path, warn, options);
    console.log(json ? JSON.stringify(readingsJson(readings)) : describeReadings(readings));
  } else {
    const network = await parseFile(path, warn, (text, warn) => readTouchstone(text, path, warn));
    console.log(json ? JSON.stringify(networkJson(network)) : describeNetwork(network));
  }
}

function networkJson(network: Network): object {
  const { ports, frequencies, referenceOhms } = network;
  const s = Array.from(frequencies, (_, point) =>
    matrix(ports, ports, (row, column) => parameterAt(network, point, row + 1, column + 1)).map((row) =>
      row.map(({ re, im }) => [re, im]),
    ),
  );
  return { ports, frequenciesHz: [...frequencies], referenceOhms, s };
}

function describeNetwork(network: Network): string {
  const { ports, frequencies, referenceOhms } = network;
  const lines = [
    `${counted(ports, "port")}, ${counted(frequencies.length, "point")}, ${describeSpan(frequencies)}`,
    `Reference: ${referenceOhms.join(", ")} Ω`,
  ];
  for (let to = 1; to <= ports; to++) {
    for (let from = 1; from <= ports; from++) {
      const sizes = frequencies.map((_, point) => decibels(parameterAt(network, point, to, from))).sort();
      const range = sizes.at(-1) === -Infinity ? "zero" : `${sizes[0].toFixed(2)} to ${sizes.at(-1)!.toFixed(2)} dB`;
      lines.push(`S${to}${ports > 9 ? "," : ""}${from}: ${range}`);
    }
  }
  return lines.join("\n");
}

/** A missing reading is null. */
function readingsJson({ frequencies, states, unit, values }: Readings): object {
  const readings = Array.from(frequencies, (_, point) => [...values.subarray(point * states, (point + 1) * states)]);
  return { states, unit, frequenciesHz: [...frequencies], readings };
}

function describeReadings({ frequencies, states, unit, values }: Readings): string {
  const sorted = values.filter(Number.isFinite).sort();
  return [
    `${counted(states, "state")}, ${counted(frequencies.length, "point")}, ${describeSpan(frequencies)}`,
    `Readings: ${sorted[0].toPrecision(5)} to ${sorted.at(-1)!.toPrecision(5)} ${unit}, ${values.length - sorted.length} missing`,
  ].join("\n");
}
