// A scan's positions, as its files give them.
import { InputError, quoted, type Warn } from "../../errors.ts";
import { metresPer, parseLength } from "../../units.ts";
import type { FileOptions } from "../options.ts";

export interface ScanOptions extends FileOptions {
  /** For positions with no unit: a unit such as `mm`, or a step such as `2.5mm` if the positions are step counts. */
  positionUnit?: string;
}

export function metresIn(unit: string): number | undefined {
  return /^\s*[\d.]/.test(unit) ? parseLength(unit) || undefined : metresPer(unit.trim());
}

/** `m` or `n` may stand for the minus sign and `p` for the decimal point, as in `xm2p5`. */
const NUMBER = String.raw`([-−+mn]?)(\d+(?:[.,p]\d+)?)(?:[ _]?(mm|cm|um|µm|mil|inch|in|m)(?![a-wz\d]))?`;
const NAMED = ["x", "y"].map(
  (letter) => new RegExp(String.raw`(?<![a-z](?<!\dmm|\dcm|\dum))${letter}(?:pos)?[ _=]*${NUMBER}`, "i"),
);
/** A name with no `x` and `y` must end in the two numbers. */
const BARE = /(?:^|[ _,(])(-?)(\d+(?:[.p]\d+)?)(mm)?(?:[ _,]+|x)(-?)(\d+(?:[.p]\d+)?)(mm)?\)?$/i;

interface Coordinate {
  negative: boolean;
  magnitude: number;
  unit?: string;
}

const coordinateOf = ([sign, digits, unit]: string[]): Coordinate => ({
  negative: /[-−mn]/i.test(sign),
  magnitude: Number(digits.replace(/[,p]/i, ".")),
  unit,
});

/** X and Y. A line scan has only one of them. */
function coordinatesIn(path: string): (Coordinate | undefined)[] {
  const name = path.replace(/^.*\//, "").replace(/\.[a-z]\w*$/i, "");
  const named = NAMED.map((pattern) => pattern.exec(name)).map((match) =>
    match ? coordinateOf(match.slice(1)) : undefined,
  );
  const bare = named.some(Boolean) ? null : BARE.exec(name);
  return bare ? [coordinateOf(bare.slice(1, 4)), coordinateOf(bare.slice(4))] : named;
}

interface PlacedFiles {
  names: string[];
  /** In metres. */
  x: Float64Array;
  y: Float64Array;
}

/** The files whose names hold a position, with those positions. */
export function positionsIn(all: readonly string[], warn: Warn, { positionUnit }: ScanOptions): PlacedFiles {
  const parsed = all.map((name) => ({ name, at: coordinatesIn(name) }));
  const has = [0, 1].map((axis) => 2 * parsed.filter(({ at }) => at[axis]).length > parsed.length);
  if (!has.includes(true))
    throw new InputError("these files' names give no positions; name each like x12.5mm_y4mm.s1p");
  const isPlaced = ({ at }: (typeof parsed)[number]): boolean => has.every((needed, axis) => needed === !!at[axis]);
  const [placed, others] = [parsed.filter(isPlaced), parsed.filter((each) => !isPlaced(each))];
  if (others.length > 0)
    warn(
      `${quoted(others[0].name)}${others.length > 1 ? ` and ${others.length - 1} more give` : " gives"} no position; left out`,
    );

  const [x, y] = ["X", "Y"].map((letter, axis) => {
    if (!has[axis]) return new Float64Array(placed.length);
    const coordinates = placed.map(({ at }) => at[axis]!);
    // In `x-0`, `x-2` and so on, the dash is a hyphen and not a minus sign.
    const dashed = coordinates.every(({ negative }) => negative);
    const isHyphen = dashed && coordinates.some(({ magnitude }) => magnitude === 0);
    if (dashed && !isHyphen) warn(`every ${letter} follows a dash, which is taken as a minus sign`);
    const assumed = coordinates.some(({ unit }) => !unit) ? assumedUnit(letter, coordinates, warn, positionUnit) : NaN;
    return Float64Array.from(
      coordinates,
      ({ negative, magnitude, unit }) =>
        (negative && !isHyphen ? -magnitude : magnitude) * (unit ? metresPer(unit)! : assumed),
    );
  });
  return { names: placed.map(({ name }) => name), x, y };
}

function assumedUnit(
  letter: string,
  coordinates: readonly Coordinate[],
  warn: Warn,
  stated: string | undefined,
): number {
  const metres = stated && metresIn(stated);
  if (metres) return metres;
  const magnitudes = new Set(coordinates.map(({ magnitude }) => magnitude));
  if (
    [...magnitudes].some(
      (magnitude) => Number.isInteger(magnitude) && magnitudes.has(magnitude + 1) && !magnitudes.has(magnitude + 0.5),
    )
  )
    throw new InputError(
      `${letter} in these files' names goes up by 1, so it may count steps; say what 1 stands for, as in --position-unit mm or 2.5mm`,
    );
  warn("the positions in the files' names have no unit, and are taken as mm; --position-unit says otherwise");
  return 1e-3;
}
