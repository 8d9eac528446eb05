// Each form of file at two sizes, read by the command in a fresh process: time and memory must grow no faster than the file.
import { workbookOf, zipOf } from "../testing/archives.ts";
import { READINGS_FORMS, TRACE_FORMS } from "../testing/file-forms.ts";
import { measured, STANDWAVE } from "./command.ts";
import { inScratchFolder } from "./timing.ts";

const [SMALL, LARGE, STATES] = [10_000, 40_000, 11];

const gigahertzOf = (points) => Array.from({ length: points }, (_, i) => (8e6 + 100 * i) / 1e6);
const rowsOf = (points) =>
  Array.from({ length: points }, (_, i) =>
    Array.from({ length: STATES }, (_, state) => Number((-20 + 9 * Math.sin(i + state)).toFixed(6))),
  );
const table = (points) => [
  ["Frequency (GHz)", ...Array.from({ length: STATES }, (_, state) => `State ${state + 1} (mV)`)],
  ...rowsOf(points).map((row, i) => [(8e6 + 100 * i) / 1e6, ...row]),
];
const traceOf = (points) =>
  gigahertzOf(points).map((gigahertz, i) => ({
    hertz: Math.round(gigahertz * 1e9),
    re: Math.cos(i) / 2,
    im: Math.sin(i) / 2,
  }));

const FORMS = {
  "plain readings": (points) => table(points).join("\n"),
  ...Object.fromEntries(
    ["one reading a row", "transposed", "apart by spaces", "with units in the cells", "LabVIEW"].map((form) => [
      form,
      (points) => READINGS_FORMS[form](gigahertzOf(points), rowsOf(points)),
    ]),
  ),
  workbook: (points) => workbookOf({ Data: table(points) }),
  zip: (points) => zipOf({ "readings.csv": table(points).join("\n") }),
  ...Object.fromEntries(
    ["CITIfile with a list", "MDIF with types", "Keysight"].map((form) => [
      form,
      (points) => TRACE_FORMS[form](traceOf(4 * points)),
    ]),
  ),
};

export function run() {
  const growths = Object.entries(FORMS).map(([name, write]) => {
    const [small, large] = [SMALL, LARGE].map((points) =>
      inScratchFolder(
        { file: write(points) },
        (folder) =>
          [0, 1].map(() => measured(folder, [STANDWAVE, "inspect", "file"])).sort((a, b) => a.seconds - b.seconds)[0],
      ),
    );
    const show = ({ seconds, megabytes }) => `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;
    console.log(`${name}: ${show(small)}; at four times the size, ${show(large)}`);
    return [large.seconds / small.seconds, large.megabytes / small.megabytes];
  });
  const [time, memory] = [0, 1].map((i) => Math.max(...growths.map((each) => each[i])));
  console.log(
    `Four times the file costs at most ${time.toFixed(1)} times the time, and ${memory.toFixed(1)} times the memory.`,
  );
  return { formsTimeGrowth: time, formsMemoryGrowth: memory };
}
