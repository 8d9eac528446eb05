import { about, counted, InputError, quoted, type Warn } from "../errors.ts";
import { complex, ONE, polar, ZERO } from "../math/complex.ts";
import { covarianceAt, propagate, setCovariance } from "../math/covariance.ts";
import type { Coverage } from "../network/grid.ts";
import { renormalize, renormalizingDerivative } from "../network/network.ts";
import { resampler } from "../network/resample.ts";
import { type Trace, traceOf, valueAt } from "../network/trace.ts";
import { checkBand, type Guide, phaseConstant } from "../network/waveguide.ts";
import { writeLength, parseLength, rounded, SPEED_OF_LIGHT } from "../units.ts";
import {
  coaxialReflection,
  type Coefficients,
  delayOf,
  unitWarnings,
  formatCoefficients,
  parseCoefficients,
  type Termination,
} from "./coefficients.ts";
import { parseKitLoad, splitPosition } from "./kit-load.ts";
import { openGuideReflection } from "./open-guide.ts";

/** Something whose Γ is known. */
export type Load = Definition & { from?: KitOrigin };

/** Where a load comes from, if it is a standard of a kit. */
interface KitOrigin {
  /** With its revision, such as `85056A rev 2`. */
  kit: string;
  name: string;
  tolerance?: number;
}

type Definition =
  | LumpedLoad
  | { kind: "air" }
  | SlidingLoad
  /** An offset short; `length` is one way, in metres. */
  | { kind: "shim"; length: number }
  /**
   * A sliding short. Its depth is fitted from its readings. `depth` is a micrometer's reading in metres, and only
   * guides that fit.
   */
  | { kind: "slide"; depth?: number }
  | FileLoad;

interface LumpedLoad {
  kind: Termination;
  /** If absent, the load is ideal. */
  coefficients?: Coefficients;
}

/** One position of a sliding load. It counts as a rough match until its Γ is found, from all the positions together. */
export interface SlidingLoad {
  kind: "sliding-load";
  /** An index, which only distinguishes the positions. */
  position?: number;
  /** `unusable` lists the points at which the positions do not determine the circle's centre. */
  found?: { gamma: Trace; covariance: Float64Array; positions: number; unusable: number[] };
}

export interface FileLoad {
  kind: "file";
  name: string;
  gamma: Trace;
  /** The covariance of `gamma`, where the file states it: `xx, xy, yy` for each point. */
  covariance?: Float64Array;
  referenceOhms: number;
  /** The file gives no reference resistance, so the port's is assumed. */
  unreferenced?: boolean;
}

/** Where a load is connected. */
export interface Port {
  guide?: Guide;
  referenceOhms: number;
}

/** Reads `match`, `short`, `open`, `air`, `shim:9mm`, `slide`, `slide:12.5mm`, `sliding-load` or `open:C0=50`. Anything else is undefined, and may be a file's name. */
export function parseNamedLoad(text: string): Load | undefined {
  const word = text.trim().toLowerCase();
  if (word === "match" || word === "short" || word === "open" || word === "air" || word === "slide")
    return { kind: word };
  const [sliding, position] = /^sliding[- ]load(?::\s*([1-9]\d?))?$/.exec(word) ?? [];
  if (sliding) return { kind: "sliding-load", ...(position && { position: Number(position) }) };
  const [prefix, kind] = /^(open|short|match)\s*:/.exec(word) ?? [];
  if (prefix) {
    const coefficients = parseCoefficients(kind as Termination, text.trim().slice(prefix.length));
    return { kind: kind as Termination, ...(coefficients && { coefficients }) };
  }
  if (word.startsWith("slide:"))
    return {
      kind: "slide",
      depth: /^slide:0+(\.0*)?\s*\D*$/.test(word) ? 0 : parseLength(word.slice("slide:".length)),
    };
  if (word === "shim") throw new InputError("a shim needs its length; write it like shim:9mm");
  return word.startsWith("shim:") ? { kind: "shim", length: parseLength(word.slice("shim:".length)) } : undefined;
}

export const LOAD_NAMES =
  "match, short, open, shim:9mm, air, sliding-load, open:delay=30ps,C0=50 and the like, or a .s1p file";

export const notALoad = (text: string): InputError =>
  new InputError(`${quoted(text)} is not a load; use ${LOAD_NAMES}`);

export function requireNamedLoad(text: string): Load {
  const load = parseNamedLoad(text);
  if (!load) throw notALoad(text);
  return load;
}

export const hasCoefficients = (load: Load): load is Required<LumpedLoad> =>
  "coefficients" in load && load.coefficients !== undefined;

export function loadName(load: Load): string {
  if (load.kind === "shim") return `shim:${writeLength(load.length)}`;
  if (load.kind === "slide" && load.depth !== undefined) return `slide:${writeLength(load.depth)}`;
  if (load.kind === "sliding-load" && load.position && !load.found) return `sliding-load:${load.position}`;
  if (hasCoefficients(load)) return `${load.kind}:${formatCoefficients(load.kind, load.coefficients)}`;
  return load.kind === "file" ? load.name : load.kind;
}

/**
 * Lists loads for a result's provenance, with a kit's standards under their names in the kit. `positions` is the number
 * of a sliding load's positions.
 */
export function listLoads(loads: readonly Load[], positions?: number): string {
  const title = (load: Load): string =>
    load.kind === "sliding-load"
      ? `${load.from?.name ?? load.kind} in ${counted(load.found?.positions ?? positions ?? 1, "position")}`
      : (load.from?.name ?? loadName(load));
  const kits = [...new Set(loads.map(({ from }) => from?.kit))];
  const listOf = (kit: string | undefined): string =>
    loads
      .filter(({ from }) => from?.kit === kit)
      .map(title)
      .join(", ");
  return kits.map((kit) => listOf(kit) + (kit ? ` of the kit ${kit}` : "")).join("; ");
}

/** A short title for a project's load. For a file or a kit's standard, that is its name. */
export function loadTitle(text: string): string {
  const { load, position } = splitPosition(text);
  if (position) return `${loadTitle(load)} ${position}`;
  const [, kind, terms] = /^(open|short|match):(?:units=\w+,)?([^/]*)$/.exec(text) ?? [];
  return kind ? `${kind} (${terms.split(",")[0].replace(/^(delay|length)=/, "")})` : text.split("/").at(-1)!;
}

/**
 * A title that includes the coefficients or the kit, so that the load is not mistaken for the ideal one of that name.
 */
export function fullTitle(text: string): string {
  const ofKit = parseKitLoad(text);
  return ofKit ? `${loadTitle(text)} (${ofKit.label})` : text.split("/").at(-1)!;
}

/** Names a load within an instruction to the operator. `text` is a named load, or a file's path. */
export function describeLoad(text: string): string {
  const load = parseNamedLoad(text);
  if (load?.kind === "shim") return `the ${rounded(load.length * 1e3, 9)} mm shim, closed by the flat plate,`;
  const [{ position }, ofKit] = [splitPosition(text), parseKitLoad(text)];
  const moved = position ? `, ${position > 1 ? "slid to a new position" : "in its first position"},` : "";
  if (ofKit) return `“${ofKit.name}” of the kit ${ofKit.label}${moved}`;
  if (position) return `the sliding load${moved}`;
  if (load && hasCoefficients(load)) return `the ${loadTitle(text)}`;
  const words = {
    match: "the matched load",
    short: "the flat plate (a short)",
    open: "the open standard",
    air: "nothing",
    slide: "the sliding short",
    "sliding-load": "the sliding load",
  };
  return load && load.kind !== "file" ? words[load.kind] : `the load of ${text.split("/").at(-1)}`;
}

/** Empty for a load that is computed at any frequency. */
export function loadCoverage(load: Load): Coverage[] {
  const table = tabulatedData(load);
  return table ? [{ name: loadName(load), frequencies: table.gamma.frequencies }] : [];
}

/** The data of a load that is known point by point. Undefined for one that is computed. */
export function tabulatedData(load: Load): Pick<FileLoad, "gamma" | "covariance"> | undefined {
  return load.kind === "file" ? load : load.kind === "sliding-load" ? load.found : undefined;
}

/** Refuses a load whose Γ is not known on its own, so that no measurement can be compared with it. */
export function requireKnown(load: Load): void {
  if (load.kind === "sliding-load")
    throw new InputError(
      "one position of a sliding load has no known Γ, so it serves only as a standard; choose another load",
    );
}

export function loadReflection(load: Load, frequencies: Float64Array, port: Port, warn: Warn): Trace {
  if (hasCoefficients(load))
    return about(loadName(load), warn, (warn) => reflectionByCoefficients(load, frequencies, port, warn));
  switch (load.kind) {
    case "match":
      return traceOf(frequencies, () => ZERO);
    case "short":
      return traceOf(frequencies, () => complex(-1));
    case "open":
      if (guideFor(load, frequencies, port, warn).kind !== "tem")
        throw new InputError("an open waveguide radiates, so it is not an open circuit; use air for it");
      return traceOf(frequencies, () => ONE);
    case "shim": {
      const guide = guideFor(load, frequencies, port, warn);
      return traceOf(frequencies, (hertz) => polar(-1, -2 * phaseConstant(guide, hertz) * load.length));
    }
    case "slide":
      throw new InputError(
        "a sliding short's Γ is not known beforehand, so it serves only to characterize a bench from power",
      );
    case "sliding-load":
      return load.found
        ? resampler("the sliding load", load.found.gamma.frequencies, frequencies, warn).trace(load.found.gamma)
        : traceOf(frequencies, () => ZERO);
    case "air": {
      const guide = guideFor(load, frequencies, port, warn);
      if (guide.kind === "tem") {
        throw new InputError("air is computed only for a rectangular guide; on a TEM line, use open or a .s1p file");
      }
      return traceOf(frequencies, openGuideReflection(guide));
    }
    case "file":
      return inPortReference(
        load,
        resampler(load.name, load.gamma.frequencies, frequencies, warn).trace(load.gamma),
        port,
        warn,
      );
  }
}

/** Warnings about coefficients that seem to be in the wrong units, whatever the band. */
export const loadWarnings = (load: Load): string[] =>
  hasCoefficients(load) ? unitWarnings(load.kind, load.coefficients, 0) : [];

function reflectionByCoefficients(
  { kind, coefficients }: Required<LumpedLoad>,
  frequencies: Float64Array,
  port: Port,
  warn: Warn,
): Trace {
  unitWarnings(kind, coefficients, frequencies.at(-1) ?? 0).forEach((message) => warn(message));
  const isOffsetShort =
    kind === "short" && Object.keys(coefficients).every((term) => ["units", "delay", "length"].includes(term));
  if (port.guide?.kind === "rectangular") {
    if (!isOffsetShort)
      throw new InputError(
        `these coefficients define a coaxial standard; in ${port.guide.name}, only a short's offset may be given`,
      );
    // A waveguide kit's data sheet gives the delay that the offset's length would have in free space.
    return loadReflection({ kind: "shim", length: delayOf(coefficients) * SPEED_OF_LIGHT }, frequencies, port, warn);
  }
  if (!port.guide && isOffsetShort) warn("its offset was taken as coaxial; name the guide, as in --waveguide tem");
  return traceOf(frequencies, (hertz) => coaxialReflection(kind, coefficients, hertz, port.referenceOhms));
}

function guideFor(load: Load, frequencies: Float64Array, { guide }: Port, warn: Warn): Guide {
  if (!guide)
    throw new InputError(
      `the Γ of ${loadName(load)} depends on the guide; name it, as in --waveguide ${load.kind === "open" ? "tem" : "WR-90"}`,
    );
  checkBand(guide, frequencies, warn);
  return guide;
}

/**
 * Renormalizes a file to the port's reference. In waveguide a file's R is only nominal, since its values refer to the
 * mode.
 */
function inPortReference(load: FileLoad, gamma: Trace, port: Port, warn: Warn): Trace {
  const { name, referenceOhms } = load;
  if (!needsRenormalizing(load, port)) return gamma;
  warn(`${name} was renormalized from ${referenceOhms} Ω to the port's ${port.referenceOhms} Ω`);
  return renormalize(gamma, referenceOhms, port.referenceOhms);
}

const needsRenormalizing = ({ referenceOhms, unreferenced }: FileLoad, port: Port): boolean =>
  !unreferenced && referenceOhms !== port.referenceOhms && port.guide?.kind !== "rectangular";

/** A file's stated covariance is renormalized with its Γ. */
export function withCovarianceInPort(load: Load, port: Port): Load {
  if (load.kind !== "file" || !load.covariance || !needsRenormalizing(load, port)) return load;
  const [from, to, covariance] = [load.referenceOhms, port.referenceOhms, load.covariance.slice()];
  load.gamma.frequencies.forEach((_, point) => {
    const derivative = renormalizingDerivative(valueAt(load.gamma, point), from, to);
    setCovariance(covariance, point, propagate(covarianceAt(covariance, point), derivative));
  });
  return { ...load, gamma: renormalize(load.gamma, from, to), referenceOhms: to, covariance };
}
