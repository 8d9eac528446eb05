import { InputError, quoted, type Warn } from "../errors.ts";
import { formatFrequency, writeLength, parseLength, rounded, SPEED_OF_LIGHT } from "../units.ts";

/** An air-filled line. Inner sizes are in metres. */
export type Guide = { kind: "tem"; name: string } | RectangularGuide;

export interface RectangularGuide {
  kind: "rectangular";
  /** A name that `parseGuide` accepts. */
  name: string;
  width: number;
  height: number;
}

/** The EIA sizes: number, then inner width and height in inches. */
// prettier-ignore
const WR_SIZES: readonly (readonly [string, number, number])[] = [
  ["2300", 23, 11.5], ["2100", 21, 10.5], ["1800", 18, 9], ["1500", 15, 7.5], ["1150", 11.5, 5.75],
  ["975", 9.75, 4.875], ["770", 7.7, 3.85], ["650", 6.5, 3.25], ["510", 5.1, 2.55], ["430", 4.3, 2.15],
  ["340", 3.4, 1.7], ["284", 2.84, 1.34], ["229", 2.29, 1.145], ["187", 1.872, 0.872], ["159", 1.59, 0.795],
  ["137", 1.372, 0.622], ["112", 1.122, 0.497], ["102", 1.02, 0.51], ["90", 0.9, 0.4], ["75", 0.75, 0.375],
  ["62", 0.622, 0.311], ["51", 0.51, 0.255], ["42", 0.42, 0.17], ["34", 0.34, 0.17], ["28", 0.28, 0.14],
  ["22", 0.224, 0.112], ["19", 0.188, 0.094], ["15", 0.148, 0.074], ["12", 0.122, 0.061], ["10", 0.1, 0.05],
  ["8", 0.08, 0.04], ["6", 0.065, 0.0325], ["6.5", 0.065, 0.0325], ["5", 0.051, 0.0255], ["5.1", 0.051, 0.0255],
  ["4", 0.043, 0.0215], ["4.3", 0.043, 0.0215], ["3", 0.034, 0.017], ["3.4", 0.034, 0.017], ["2.8", 0.028, 0.014],
  ["2.2", 0.022, 0.011], ["1.9", 0.019, 0.0095], ["1.5", 0.015, 0.0075], ["1.2", 0.012, 0.006], ["1", 0.01, 0.005],
];

const STANDARD_GUIDES: readonly RectangularGuide[] = WR_SIZES.map(([number, width, height]) => ({
  kind: "rectangular",
  name: `WR-${number}`,
  width: rounded(width * 0.0254, 12),
  height: rounded(height * 0.0254, 12),
}));

/** The same sizes by their British and their IEC numbers, as WaveguideModes.jl lists them. */
// prettier-ignore
const OTHER_NUMBERS: readonly (readonly [eia: string, british: string, iec: string])[] = [
  ["2300", "00", "3"], ["2100", "0", "4"], ["1800", "1", "5"], ["1500", "2", "6"], ["1150", "3", "8"],
  ["975", "4", "9"], ["770", "5", "12"], ["650", "6", "14"], ["510", "7", "18"], ["430", "8", "22"],
  ["340", "9A", "26"], ["284", "10", "32"], ["229", "11A", "40"], ["187", "12", "48"], ["159", "13", "58"],
  ["137", "14", "70"], ["112", "15", "84"], ["90", "16", "100"], ["75", "17", "120"], ["62", "18", "140"],
  ["51", "19", "180"], ["42", "20", "220"], ["34", "21", "260"], ["28", "22", "320"], ["22", "23", "400"],
  ["19", "24", "500"], ["15", "25", "620"], ["12", "26", "740"], ["10", "27", "900"], ["8", "28", "1200"],
  ["6", "29", "1400"], ["5", "30", "1800"], ["4", "31", "2200"], ["3", "32", "2600"],
];

/** IEEE 1785.1 names a guide by its width in µm. These are EIA sizes; from WM-710 down it has sizes of its own. */
const IEEE_SIZES: Record<string, string> = { 2540: "10", 2032: "8", 1651: "6", 1295: "5", 1092: "4", 864: "3" };
const IEEE_WIDTHS = [710, 570, 470, 380, 310, 250, 200, 164, 130, 106, 86];

const eia = (number: string): RectangularGuide => STANDARD_GUIDES.find(({ name }) => name === `WR-${number}`)!;

/** Every name that a guide is known by. */
const NAMED: readonly (readonly [string, RectangularGuide])[] = [
  ...STANDARD_GUIDES.map((guide) => [guide.name, guide] as const),
  ["WR-7", eia("6")],
  ...OTHER_NUMBERS.flatMap(([number, british, iec]) => [
    [`WG${british}`, eia(number)] as const,
    [`R${iec}`, eia(number)] as const,
  ]),
  ...Object.entries(IEEE_SIZES).map(([width, number]) => [`WM-${width}`, eia(number)] as const),
  ...IEEE_WIDTHS.map((width) => {
    const name = `WM-${width}`;
    return [name, { kind: "rectangular", name, width: width / 1e6, height: width / 2e6 }] as const;
  }),
];

export const GUIDE_NAMES = ["tem", ...NAMED.map(([name]) => name)];

/** `wr 1.0` and `WR-1` are one name, and so are `IEC-R 100` and `R100`. */
const spelling = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[\s_–-]/g, "")
    .replace(/^(eia|rcsc|(153)?iec|ieee)/, "")
    .replace(/(?<=^wr)[\d.]+$/, (number) => String(Number(number)));

const BY_SPELLING = new Map(NAMED.map(([name, guide]) => [spelling(name), guide]));

/** Reads `WR-90`, `WG16`, `R100`, `WM-380`, `22.86x10.16mm` or `tem`. */
export function parseGuide(text: string): Guide {
  const plain = text.toLowerCase().replace(/\s+/g, "");
  if (plain === "tem") return { kind: "tem", name: "tem" };
  const standard = BY_SPELLING.get(spelling(plain));
  if (standard) return standard;

  const sides = /^([\d.,]+)([a-wµ]*)[x×]([\d.,]+)([a-zµ]+)$/.exec(plain);
  if (!sides)
    throw new InputError(
      `${quoted(text)} is not a known guide; write it like WR-90, WG16, R100, WM-380, 22.86x10.16mm or tem`,
    );
  const width = parseLength(sides[1] + (sides[2] || sides[4]));
  const height = parseLength(sides[3] + sides[4]);
  if (!(height > 0 && width >= height)) {
    throw new InputError(`${quoted(text)} is not a guide's size; give the broad wall first, like 22.86x10.16mm`);
  }
  return { kind: "rectangular", name: `${rounded(width * 1e3, 9)}x${writeLength(height)}`, width, height };
}

/** Of the TE10 mode, in Hz. */
export function cutoffFrequency(guide: Guide): number {
  return guide.kind === "tem" ? 0 : SPEED_OF_LIGHT / (2 * guide.width);
}

/** β = (2π/c)·√(f² − fc²), in rad/m. */
export function phaseConstant(guide: Guide, hertz: number): number {
  return ((2 * Math.PI) / SPEED_OF_LIGHT) * Math.sqrt(hertz ** 2 - cutoffFrequency(guide) ** 2);
}

/** In metres. */
export function guideWavelength(guide: Guide, hertz: number): number {
  return (2 * Math.PI) / phaseConstant(guide, hertz);
}

/** Refuses frequencies that do not propagate, and warns of those where a second mode does. */
export function checkBand(guide: Guide, frequencies: Float64Array, warn: Warn): void {
  if (guide.kind === "tem") return;
  const cutoff = cutoffFrequency(guide);
  if (frequencies[0] <= cutoff) {
    throw new InputError(
      `${formatFrequency(frequencies[0])} is below the ${formatFrequency(cutoff, 4)} cutoff of ${guide.name}; ` +
        "check the guide and the frequency unit",
    );
  }
  const secondMode = Math.min(2 * cutoff, SPEED_OF_LIGHT / (2 * guide.height));
  if (frequencies[frequencies.length - 1] > secondMode) {
    warn(`${guide.name} carries a second mode above ${formatFrequency(secondMode, 4)}, which the model leaves out`);
  }
}
