// CITIfile. A package names its variables and arrays, lists each variable's values, and then has a block for each array.
// The last variable runs fastest.
import { InputError, lineError, quoted } from "../../errors.ts";
import { checkCount, checkSweepSize, LIMITS } from "../../limits.ts";
import { sum } from "../../math/statistics.ts";
import { parseDecimal } from "../numbers.ts";
import type { NumberFormat } from "../options.ts";
import { linesOf, Numbers } from "./lines.ts";
import { type FileNetwork, fromPair, MOST_NAMES, networkFrom, portsOf } from "./parameters.ts";

interface Package {
  line: number;
  /**
   * A segment of three numbers may expand to a whole sweep, so `values` is called only once the data is known to be
   * there.
   */
  variables: { name: string; count: number; values?: () => ArrayLike<number> }[];
  /** `first` is the index of the array's first value among the file's numbers. */
  arrays: { name: string; format: string; first?: number; count?: number }[];
  constants: [name: string, value: string][];
}

const FORMATS: Partial<Record<string, NumberFormat>> = { RI: "RI", MAGANGLE: "MA", MA: "MA", DBANGLE: "DB", DB: "DB" };

export const isCiti = (text: string): boolean => /^[ \t"]*CITIFILE\b/im.test(text.slice(0, 20_000));

export function readCiti(text: string): FileNetwork[] {
  const packages: Package[] = [];
  const numbers = new Numbers();
  let block: { kind: string; line: number; first: number } | undefined;

  for (const { line, content } of linesOf(text)) {
    const [word, ...rest] = /^[a-z#]/i.test(content) ? content.split(/[\s;]+/) : [""];
    const keyword = word.toUpperCase();
    const current = packages.at(-1);
    if (keyword === "CITIFILE" && !block)
      checkSweepSize(0, packages.push({ line, variables: [], arrays: [], constants: [] }));
    else if (!current || keyword.startsWith("#") || keyword === "COMMENT") continue;
    else if (block && keyword && /^(VAR_LIST_|SEG_LIST_)?END$/.test(keyword)) {
      close(current, block, numbers);
      block = undefined;
    } else if (block) {
      const count = numbers.addLine(keyword === "SEG" ? rest.join(" ") : content, line, block.kind === "BEGIN");
      const wanted = block.kind === "BEGIN" ? undefined : block.kind === "VAR_LIST_BEGIN" ? 1 : 3;
      checkCount("a block", numbers.length - block.first, 2 * LIMITS.readingsPerSweep, "numbers");
      if (wanted ? count !== wanted : count > 2) throw lineError(line, `this line has ${count} numbers; correct it`);
    } else if (/^(VAR_LIST_|SEG_LIST_)?BEGIN$/.test(keyword)) block = { kind: keyword, line, first: numbers.length };
    else if (keyword === "VAR") {
      if (!/^[1-9]\d*$/.test(rest.at(-1) ?? "")) throw lineError(line, "VAR needs a name, a format and a count");
      current.variables.push({ name: rest[0], count: Number(rest.at(-1)) });
      checkCount("a CITIfile", sizeOf(current.variables), LIMITS.readingsPerSweep, "points in all its sweeps");
    } else if (keyword === "DATA")
      current.arrays.push({ name: rest.slice(0, -1).join(""), format: rest.at(-1)?.toUpperCase() ?? "" });
    else if (keyword === "CONSTANT" && !/^time$/i.test(rest[0]))
      current.constants.push([rest[0] ?? "", rest.slice(1).join(" ")]);
    else if (keyword === "") throw lineError(line, `${quoted(content)} stands outside any BEGIN and END`);
    if (current && !block)
      checkCount(
        "a CITIfile",
        current.variables.length + current.arrays.length + current.constants.length,
        MOST_NAMES,
        "names",
      );
  }
  if (block) throw lineError(block.line, "this block has no end; the file was cut short, so save it again");
  const withData = packages.filter(({ arrays }) => arrays.some(({ name }) => parameterOf(name)));
  if (withData.length === 0)
    throw new InputError(
      "this CITIfile holds no S-parameters; save the corrected data, and not a calibration or a kit",
    );
  const networks: FileNetwork[] = [];
  for (const each of withData) addNetworks(each, numbers.values, networks);
  return networks;
}

const sizeOf = (variables: Package["variables"]): number => variables.reduce((size, { count }) => size * count, 1);

/** An HP 8510 names a memory trace's array just `S`. */
const parameterOf = (name: string) => portsOf(/^s$/i.test(name) ? "S11" : name);

function close(
  { variables, arrays }: Package,
  { kind, line, first }: { kind: string; line: number; first: number },
  numbers: Numbers,
): void {
  const owner =
    kind === "BEGIN" ? arrays.find((array) => array.first === undefined) : variables.find(({ values }) => !values);
  if (!owner) throw lineError(line, "no VAR or DATA line announces this block");
  if (!("format" in owner)) {
    const listed = numbers.values.slice(first, numbers.length);
    const isList = kind === "VAR_LIST_BEGIN";
    const counts = isList ? [listed.length] : listed.filter((_, at) => at % 3 === 2);
    if (counts.some((count) => !Number.isInteger(count) || count < 0))
      throw lineError(line, "a segment needs a start, a stop and a whole number of points");
    if (sum(counts) !== owner.count)
      throw lineError(line, `${quoted(owner.name)} should have ${owner.count} values, and has ${sum(counts)}`);
    owner.values = () => (isList ? listed : expandSegments(listed));
  } else Object.assign(owner, { first, count: numbers.length - first });
}

/** The evenly spaced values of segments, each given as start, stop and count. */
function expandSegments(segments: Float64Array): number[] {
  const values = [];
  for (let at = 0; at < segments.length; at += 3) {
    const [start, stop, count] = segments.subarray(at, at + 3);
    for (let i = 0; i < count; i++) values.push(count === 1 ? start : start + ((stop - start) * i) / (count - 1));
  }
  return values;
}

function addNetworks(
  { line, variables, arrays, constants }: Package,
  numbers: Float64Array,
  networks: FileNetwork[],
): void {
  const swept = variables.findIndex(({ name }) => /^f(req|$)/i.test(name));
  if (swept < 0)
    throw lineError(line, `this is against ${variables.at(-1)?.name.toLowerCase() ?? "nothing"}, and not frequency`);
  const unlisted = variables.find(({ values }) => !values);
  if (unlisted)
    throw lineError(line, `the values of ${quoted(unlisted.name)} are not in the file; save it with its list`);
  const [size, points] = [sizeOf(variables), variables[swept].count];
  let stride = size;
  const strides = variables.map(({ count }) => (stride /= count));
  checkSweepSize(points, size / points);
  const pairsOf = ({ name, format, first, count = 0 }: Package["arrays"][number]) => {
    if (!FORMATS[format])
      throw lineError(line, `${quoted(name)} is in ${quoted(format)}; save it as RI, MAGANGLE or DBANGLE`);
    if (count !== 2 * size)
      throw lineError(
        line,
        `${quoted(name)} should have ${size} pairs of numbers, and has ${count / 2}; save the file again`,
      );
    return (at: number) => fromPair(FORMATS[format]!, numbers[first! + 2 * at], numbers[first! + 2 * at + 1]);
  };
  const parameters = arrays.flatMap((array) =>
    parameterOf(array.name) ? { ...parameterOf(array.name)!, pair: pairsOf(array) } : [],
  );
  const impedances = arrays.filter(({ name }) => /^portz\[/i.test(name)).map(pairsOf);
  const stated = constants.findLast(([name]) => /^(normalization|z0)$/i.test(name))?.[1];
  const values = variables.map((each) => each.values!());

  // Each state begins where the frequency's index is 0.
  const starts = Array.from(
    { length: size / points },
    (_, i) => Math.floor(i / strides[swept]) * strides[swept] * points + (i % strides[swept]),
  );
  for (const start of starts) {
    const ohms = impedances.map((pair) => (pair(start).im === 0 ? pair(start).re : NaN));
    const conditions = variables.flatMap(({ name, count }, i) =>
      i === swept ? [] : [[name, String(values[i][Math.floor(start / strides[i]) % count])]],
    );
    const network = networkFrom(
      values[swept],
      parameters.map(({ to, from, pair }) => ({ to, from, value: (point) => pair(start + point * strides[swept]) })),
      ohms.length > 0 || !(parseDecimal(stated ?? "") > 1) ? ohms : [parseDecimal(stated!)],
      networks,
    );
    networks.push({ ...network, variables: Object.fromEntries([...constants, ...conditions]) });
  }
}
