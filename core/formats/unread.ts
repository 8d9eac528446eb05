// The message for a file that no reader takes. It says what the file holds, and offers only a remedy that could help.
import { InputError } from "../errors.ts";
import { FEWEST_STATES } from "../limits.ts";
import { frequencyColumns } from "./csv/columns.ts";
import { contentsOf } from "./csv/contents.ts";
import { columnsOf } from "./csv/headings.ts";

/** Other quantities that analyzers and oscilloscopes save. No option can turn these into readings. */
const OTHER_QUANTITY =
  /\b(v?swr|loss|impedance|resistance|reactance|delay|gain|noise|hold|clear|distance|ohms?|rs|xs|z)\b|Ω/i;

/** `wanted` is the kind of data that the caller needs, if it accepts only one kind. */
export function notRead(text: string, wanted?: "S-parameters" | "a detector's readings"): InputError {
  const { what, width = 0, headings } = contentsOf(text);
  if (what === undefined) return new InputError("the file is empty");
  const isOther =
    headings &&
    (frequencyColumns(columnsOf(headings)).length === 0 || headings.some((heading) => OTHER_QUANTITY.test(heading)));
  const remedies = [];
  if (wanted !== "S-parameters" && width > FEWEST_STATES && !isOther) {
    const flags = headings ? "--states-by-position" : "--frequency-unit, --reading-unit and --states-by-position";
    remedies.push(`if its columns are the frequency and then a reading at each shifter state, pass ${flags}`);
  } else if (wanted === "a detector's readings")
    remedies.push("give a table of the detector's reading at each frequency and shifter state");
  if (wanted !== "a detector's readings")
    remedies.push(
      width > 2 && !isOther
        ? "for a trace, give it a heading like Frequency (GHz),S11 (dB),S11 (deg)"
        : "save a trace with its phase, as Touchstone",
    );
  const verdict = wanted
    ? `and Standwave finds no ${wanted.replace(/^a /, "")} in it`
    : "which Standwave does not read";
  return new InputError(`this holds ${what}, ${verdict}; ${remedies.join("; ")}`);
}
