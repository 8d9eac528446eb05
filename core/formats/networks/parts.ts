// What each column of a table of S-parameters holds. Makers name them in their own ways: `S11(DB)`, `re:Trc1_S11`,
// `dB(S(1,1)) []`, `S11_Imaginary`, `S1,1 u(Mag)`, or `LOGMAG1` with the parameters' names above the heading.
import { frequencyColumns } from "../csv/columns.ts";
import type { CsvColumn } from "../csv/headings.ts";

/**
 * `magnitude` and `angle` are of unknown unit. `unnamed` is a heading such as "Formatted Data", which names no part.
 */
export type ComplexPart =
  "re" | "im" | "db" | "linear" | "magnitude" | "degrees" | "radians" | "angle" | "unnamed" | "correlation";

const PARTS: [ComplexPart, RegExp][] = [
  ["correlation", /^r (re|real|mag) (im|imag|phase)\b|\bcorrelation\b/],
  ["re", /\b(re|real)\b/],
  ["im", /\b(im|imag|imaginary)\b/],
  ["radians", /\brad(ians?)?\b/],
  ["degrees", /\bdeg(rees?)?\b|°/],
  ["db", /\b(db|logmag|log mag(nitude)?)\b/],
  ["linear", /\b(lin|linear|linmag|mag|abs)\b/],
  ["angle", /\b(phase|phas|c?ang|angle|arg)\b/],
  ["magnitude", /\b(magnitude|amplitude)\b/],
  ["unnamed", /^formatted data$/],
];
const SECOND_PARTS: (ComplexPart | undefined)[] = ["im", "degrees", "radians", "angle"];
/** Other quantities that are saved beside them. */
const DERIVED = /\b(u|v?swr|delay|z|y|impedance|resistance|reactance|loss|uncertainty|error|bias|state)\b/;
const PARAMETER = /(?<![a-z\d])St?(?:[1-9],?[1-9](?!\d)|\s*[[(]([^(),]+),([^(),]+)[\])])/i;
/** A heading that names a part, such as `Re` or `Phase`, but no parameter. */
const BARE =
  /^(s |gamma |γ )?(re|real|im|imag|imaginary|(log|lin)? ?mag(nitude)?|db|phase|angle|formatted data|correlation)( (re|real|im|imag|mag|phase|part|db|deg|degrees|rad|radians|linear|°))*$/;
/** The GUM's u(x), and its U(x) for an expanded uncertainty. */
const UNCERTAINTY = /(?<![a-z\d])u\s*(?=\()/i;

export interface PartColumn {
  column: CsvColumn;
  part: ComplexPart | undefined;
  /** The parameter, such as `S21`; or the trace's number, if the heading gives only that; or empty. */
  name: string;
  /** Set where the column holds the part's uncertainty, or the correlation of two parts. */
  uncertainty?: "standard" | "expanded";
}

export function partColumns(columns: readonly CsvColumn[]): PartColumn[] {
  const ports = new Map<string, number>();
  const numberOf = (port: string): number => {
    const stated = /^\D*(\d+)(?::1)?$/.exec(port)?.[1];
    if (stated === undefined && !ports.has(port)) ports.set(port, ports.size + 1);
    return stated === undefined ? ports.get(port)! : Number(stated);
  };
  const frequencies = new Set(frequencyColumns(columns));
  const found = columns.flatMap((column): PartColumn[] => {
    // An unmatched bracket means that the heading was split, so its numbers may be under the wrong column.
    if (column.heading.includes("[") !== column.heading.includes("]")) return [];
    const [whole = "", to, from] = PARAMETER.exec(column.heading) ?? [];
    const [symbol] = UNCERTAINTY.exec(column.heading) ?? [];
    const rest = `${column.heading.replace(whole, " ").replace(UNCERTAINTY, " ")} ${column.unit ?? ""}`.toLowerCase();
    const words = rest.replace(/[^a-z°]+/g, " ").trim();
    const part = PARTS.find(([, pattern]) => pattern.test(words))?.[0];
    if (frequencies.has(column) || DERIVED.test(words) || !(whole || BARE.test(words))) return [];
    const name = to
      ? `S[${numberOf(to.trim())},${numberOf(from.trim())}]`
      : whole.replace(/^st?/i, "S").replace(",", "") || (/\d+/.exec(column.heading)?.[0] ?? "");
    const expanded = symbol?.startsWith("U") && /[a-z]/.test(column.heading);
    const uncertainty = expanded ? "expanded" : symbol || part === "correlation" ? "standard" : undefined;
    return [{ column, part, name, uncertainty }];
  });
  // In `S11 (dB),Phase,S21 (dB),Phase`, each phase is that of the parameter before it.
  const isSecondPart = (i: number): boolean =>
    found[i]?.name === "" &&
    SECOND_PARTS.includes(found[i].part) &&
    found[i].column.index === found[i - 1]?.column.index + 1;
  const inPairs = found.every(({ name }, i) => (i % 2 === 0 ? name.startsWith("S") && isSecondPart(i + 1) : true));
  return inPairs ? found.map((each, i) => ({ ...each, name: found[i - (i % 2)].name })) : found;
}

/**
 * Whether these are columns of S-parameters. Readings can look alike: states named S1 to S12 include an S11, and states
 * named by their phase look like angles.
 */
export function holdsParameters(columns: readonly CsvColumn[]): boolean {
  const found = partColumns(columns).filter(({ uncertainty }) => !uncertainty);
  const counts = columns.some(({ label }) => /^s ?\d$/.test(label));
  return (
    !counts &&
    found.some(({ name, part }) => name.startsWith("S") || (part && !["angle", "degrees", "radians"].includes(part)))
  );
}
