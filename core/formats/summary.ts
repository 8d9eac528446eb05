// What was read, in a line, so that the user can see that it was understood.
import { ANY_FREQUENCY, type DetectorTable, eachTable } from "../detector/table.ts";
import { counted } from "../errors.ts";
import { describeSpan } from "../network/grid.ts";
import type { Network } from "../network/network.ts";
import type { Layout } from "./options.ts";
import type { ReadingsFile } from "./readings/read.ts";

export const LAYOUT_WORDS: Record<Layout, string> = {
  wide: "a column for each state",
  long: "a row for each reading",
  transposed: "a column for each frequency",
};

export const describeFrequencies = (frequencies: Float64Array): string =>
  `${counted(frequencies.length, "point")}, ${describeSpan(frequencies)}`;

export function describeReadings({
  readings: { frequencies, states, unit, values, channels = 1, reference },
  layout,
  unit: written,
}: ReadingsFile): string[] {
  const sorted = values.filter(Number.isFinite).sort();
  return [
    `${counted(states, "state")}${channels > 1 ? ` on ${channels} channels` : ""}, ${describeFrequencies(frequencies)}`,
    ...(reference ? [`A reference detector: ${counted(reference.states, "reading")} at each frequency`] : []),
    `Readings: ${sorted[0].toPrecision(5)} to ${sorted.at(-1)!.toPrecision(5)} ${unit}, ${values.length - sorted.length} missing`,
    `Written in ${written}, with ${LAYOUT_WORDS[layout]}`,
  ];
}

export function describeStates(networks: readonly Network[]): string {
  return `${counted(networks.length, "state")} of ${counted(networks[0].ports, "port")}, ${describeFrequencies(networks[0].frequencies)}`;
}

export function describeDetectorTable(table: DetectorTable): string {
  const tables = eachTable(table);
  return tables.map(({ name, table }) => (tables.length > 1 ? `${name}: ` : "") + describeRuns(table)).join("; ");
}

function describeRuns({ frequencies, runs }: DetectorTable): string {
  const [{ attenuationsDb, volts }] = runs;
  const where = frequencies[0] === ANY_FREQUENCY ? "for every frequency" : `at ${describeFrequencies(frequencies)}`;
  const range = `${(volts[0] * 1e3).toPrecision(4)} to ${(volts.at(-1)! * 1e3).toPrecision(4)} mV`;
  return `${counted(volts.length, "step")} over ${(attenuationsDb.at(-1)! - attenuationsDb[0]).toFixed(1)} dB, ${range}, ${where}`;
}
