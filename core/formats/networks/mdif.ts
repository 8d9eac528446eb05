// MDIF. `VAR` lines give a block's conditions, such as a bias. In the block, `#` gives Touchstone's options and `%`
// names the columns: either in pairs, as `N21X N21Y`, or with their types, as `S[2,1](complex)`.
import { InputError, lineError, quoted, type Warn } from "../../errors.ts";
import { checkCount, checkSweepSize } from "../../limits.ts";
import { shiftDecimal } from "../../units.ts";
import { Header } from "../touchstone/header.ts";
import { plainWords } from "../touchstone/loose.ts";
import { linesOf, Numbers } from "./lines.ts";
import { type FileNetwork, fromPair, MOST_NAMES, networkFrom, type SParameter, portsOf } from "./parameters.ts";

interface Block {
  line: number;
  names: string[];
  header: Header;
  /** The index of the block's first value among the file's numbers. */
  first: number;
}

export function isMdif(text: string): boolean {
  const head = text.slice(0, 20_000);
  return /^[ \t"]*BEGIN[ \t,;]+\S/im.test(head) && /^[ \t"]*%[ \t,;]*\w/m.test(head);
}

export function readMdif(text: string, warn: Warn): FileNetwork[] {
  const networks: FileNetwork[] = [];
  const variables = new Map<string, string>();
  const numbers = new Numbers();
  let block: Block | undefined;

  for (const { line, content } of linesOf(text)) {
    const keyword = /^(?:[#%]|[a-z]+\b)/i.exec(content)?.[0].toUpperCase();
    if (keyword === "REM") continue;
    if (!block) {
      const [, name, value] = /^VAR[\s,;]+([^\s(=,;]+)(?:\([^)]*\))?[\s,;]*=?[\s,;]*"?([^"]*)/i.exec(content) ?? [];
      if (name) checkCount("an MDIF file", variables.set(name, value.trim()).size, MOST_NAMES, "variables");
      else if (keyword === "BEGIN") block = { line, names: [], header: new Header(1, warn), first: numbers.length };
      else if (keyword === undefined && networks.length > 0)
        throw lineError(line, `${quoted(content)} stands outside any BEGIN and END`);
    } else if (keyword === "END") {
      const network = networkOf(block, numbers.values.subarray(block.first, numbers.length), networks);
      if (network) networks.push({ ...network, variables: Object.fromEntries(variables) });
      block = undefined;
    } else if (keyword === "%") {
      for (const [name] of content.slice(1).matchAll(/(?:\[[^[\]]{0,40}\]|[^\s,;"]){1,200}/g))
        checkCount("a block", block.names.push(name), MOST_NAMES, "columns");
    }
    // ADS writes `# AC(GHZ S MA R 50 FC 1 0)`.
    else if (keyword === "#")
      block.header.readOptions(plainWords(content.slice(1).replace(/\bAC\b|[()]|\bFC\b.*/gi, " ")), line);
    else if (parametersIn(block.names).length > 0) {
      numbers.addLine(content, line);
      // A column holds at most two numbers.
      checkSweepSize((numbers.length - block.first) / (2 * block.names.length), 0);
    }
  }
  if (block) throw lineError(block.line, "this block has no END; the file was cut short, so save it again");
  if (networks.length === 0) throw new InputError("this MDIF file holds no S-parameters");
  return networks;
}

/** Each column's name, and its offset among a point's numbers. A complex column has two numbers. */
function columnOffsets(names: readonly string[]): { name: string; at: number; width: number }[] {
  let at = 0;
  return names.map((whole) => {
    const [, name = whole, type] = /^(.+)\((real|complex|int(?:eger)?|string|\d)\)$/i.exec(whole) ?? [];
    const width = /^(complex|3)$/i.test(type ?? "") ? 2 : 1;
    return { name, at: (at += width) - width, width };
  });
}

const known = new WeakMap<
  readonly string[],
  { count: number; found: (Omit<SParameter, "value"> & { at: number })[] }
>();

/** The S-parameters among a block's columns. This is called for each line of data, so the answer is cached. */
function parametersIn(names: readonly string[]) {
  if (known.get(names)?.count !== names.length) {
    const found = columnOffsets(names).flatMap(({ name, at, width }) => {
      const ports = portsOf(
        width === 2 ? name : (/^[NS](\d\d)X$/i.exec(name)?.[0].slice(0, 3).replace(/^N/i, "S") ?? ""),
      );
      return ports ? { ...ports, at } : [];
    });
    known.set(names, { count: names.length, found });
  }
  return known.get(names)!.found;
}

/** Undefined for a block of something else, such as noise. */
function networkOf(
  { line, names, header }: Block,
  numbers: Float64Array,
  earlier: FileNetwork[],
): FileNetwork | undefined {
  const parameters = parametersIn(names);
  if (parameters.length === 0) return undefined;
  const places = columnOffsets(names);
  const stride = places.reduce((sum, { width }) => sum + width, 0);
  if (!/^f(req|$)/i.test(places[0].name))
    throw lineError(line, `this block is against ${quoted(places[0].name)}, and not frequency`);
  if (header.parameter !== "S") throw lineError(line, `this block holds ${header.parameter}-parameters; save it as S`);
  if (numbers.length % stride > 0)
    throw lineError(line, `this block's numbers do not fill its ${stride} columns; save the file again`);
  const typed = places.some(({ width }) => width === 2);
  if (!typed && !header.hasOptions) throw lineError(line, "this block needs an option line, such as # GHz S RI R 50");
  const [format, exponent] = header.hasOptions ? [header.format, header.frequencyExponent] : (["RI", 0] as const);
  const impedances = places
    .filter(({ name }) => /^portz\[/i.test(name))
    .map(({ at }) => (numbers[at + 1] === 0 ? numbers[at] : NaN));
  checkSweepSize(numbers.length / stride, 0);
  return networkFrom(
    Array.from({ length: numbers.length / stride }, (_, point) => shiftDecimal(numbers[point * stride], exponent)),
    parameters.map(({ to, from, at }) => ({
      to,
      from,
      value: (point) => fromPair(format, numbers[point * stride + at], numbers[point * stride + at + 1]),
    })),
    impedances.length > 0 || !header.hasOptions ? impedances : header.optionOhms,
    earlier,
  );
}
