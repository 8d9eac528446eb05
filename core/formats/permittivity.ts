// A layer's permittivity against frequency, as CSV for a spreadsheet.
import { InputError } from "../errors.ts";
import type { MaterialFit } from "../materials/material.ts";
import { materialNotes, materialTables } from "../materials/wording.ts";
import { rounded } from "../units.ts";
import { PROGRAM } from "../version.ts";
import { writeSheetWithOrigin } from "./csv/write.ts";

const HEADING = [
  "Frequency (Hz)",
  ...["Permittivity", "Loss factor", "Loss tangent", "Fitted permittivity", "Fitted loss tangent"].flatMap((name) => [
    name,
    `u(${name})`,
  ]),
  "Layer",
  "Sweep",
];
const COLUMNS =
  "Permittivity is ε′ and loss factor ε″, from each frequency alone, and empty where that frequency does not determine them. Fitted values are those of the fit over the band. Each u is a standard uncertainty, mostly correlated across frequency.";

/** `header` has further lines on where the sweeps came from. */
export function writePermittivity(
  fit: MaterialFit,
  conditions: readonly [string, string][],
  header: readonly string[] = [],
): string {
  if (!fit.fits) throw new InputError("the model does not fit, so there is no permittivity to save");
  if (fit.spectra.length === 0)
    throw new InputError("no permittivity is fitted, so there is none to save; write fit for one");
  const rows = fit.spectra.flatMap((spectrum, sweep) =>
    spectrum.frequencies.map((hertz, i) => {
      const pairs = [
        [spectrum.permittivity[i], spectrum.uncertainty[i]],
        [spectrum.loss[i], spectrum.lossUncertainty[i]],
        [spectrum.lossTangent[i], spectrum.lossTangentUncertainty[i]],
        ...(["permittivity", "lossTangent"] as const).map((quantity) => {
          const { value, uncertainty } = spectrum.model[quantity][i];
          return fit.layers[spectrum.layer].undetermined.includes(quantity) ? [NaN, NaN] : [value, uncertainty];
        }),
      ];
      return [
        hertz,
        ...pairs.flatMap(([value, u]) => [rounded(value, 6), rounded(u, 3)]),
        spectrum.layer + 1,
        sweep + 1,
      ];
    }),
  );
  const results = materialTables(fit).flatMap(([, [headings, ...rows]]) =>
    rows.map(([name, ...cells]) => `${name}: ${cells.map((cell, i) => `${headings[i + 1]} ${cell}`).join(", ")}`),
  );
  const origin = [
    PROGRAM,
    ...conditions.map(([name, value]) => `${name}: ${value}`),
    ...fit.findings.map(({ message }) => `Warning: ${message}`),
    ...results,
    ...materialNotes(fit),
    COLUMNS,
    ...header,
  ];
  return writeSheetWithOrigin([HEADING, ...rows], [...new Set(origin)]);
}
