import { InputError, type Warn } from "../errors.ts";
import { complex, polar, ZERO } from "../math/complex.ts";
import type { Coverage } from "../network/grid.ts";
import { renormalize } from "../network/network.ts";
import { resampler } from "../network/resample.ts";
import { type Trace, traceOf } from "../network/trace.ts";
import { checkBand, type Guide, phaseConstant } from "../network/waveguide.ts";
import { formatMillimetres, parseLength, rounded } from "../units.ts";
import { openGuideReflection } from "./open-guide.ts";

/** Something whose Γ is known. */
export type Load =
  | { kind: "match" | "short" | "air" }
  /** An offset short; `length` is one way, in metres. */
  | { kind: "shim"; length: number }
  | FileLoad;

export interface FileLoad {
  kind: "file";
  name: string;
  gamma: Trace;
  referenceOhms: number;
}

/** Where a load is connected. */
export interface Port {
  guide?: Guide;
  referenceOhms: number;
}

/** Reads `match`, `short`, `air` or `shim:9mm`. Anything else is undefined, and may be a file's name. */
export function parseNamedLoad(text: string): Load | undefined {
  const word = text.trim().toLowerCase();
  if (word === "match" || word === "short" || word === "air") return { kind: word };
  if (word === "shim") throw new InputError("a shim needs its length; write it like shim:9mm");
  return word.startsWith("shim:") ? { kind: "shim", length: parseLength(word.slice("shim:".length)) } : undefined;
}

export function loadName(load: Load): string {
  if (load.kind === "shim") return `shim:${formatMillimetres(load.length)}`;
  return load.kind === "file" ? load.name : load.kind;
}

/** For an instruction. `text` is a named load, or a file's path. */
export function describeLoad(text: string): string {
  const load = parseNamedLoad(text);
  if (load?.kind === "shim") return `the ${rounded(load.length * 1e3, 9)} mm shim, closed by the flat plate,`;
  const words = { match: "the matched load", short: "the flat plate (a short)", air: "nothing" };
  return load && load.kind !== "file" ? words[load.kind] : `the load of ${text.split("/").at(-1)}`;
}

/** Empty for a load that is computed at any frequency. */
export function loadCoverage(load: Load): Coverage[] {
  return load.kind === "file" ? [{ name: load.name, frequencies: load.gamma.frequencies }] : [];
}

export function loadReflection(load: Load, frequencies: Float64Array, port: Port, warn: Warn): Trace {
  switch (load.kind) {
    case "match":
      return traceOf(frequencies, () => ZERO);
    case "short":
      return traceOf(frequencies, () => complex(-1));
    case "shim": {
      const guide = guideFor(load, frequencies, port, warn);
      return traceOf(frequencies, (hertz) => polar(-1, -2 * phaseConstant(guide, hertz) * load.length));
    }
    case "air": {
      const guide = guideFor(load, frequencies, port, warn);
      if (guide.kind === "tem") {
        throw new InputError("air is computed only for a rectangular guide; give an open TEM line's Γ as a .s1p file");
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

function guideFor(load: Load, frequencies: Float64Array, { guide }: Port, warn: Warn): Guide {
  if (!guide) throw new InputError(`the Γ of ${loadName(load)} depends on the guide; name it, as in --waveguide WR-90`);
  checkBand(guide, frequencies, warn);
  return guide;
}

/** In waveguide a file's R is a formality: its values refer to the mode. */
function inPortReference({ name, referenceOhms }: FileLoad, gamma: Trace, port: Port, warn: Warn): Trace {
  if (referenceOhms === port.referenceOhms || port.guide?.kind === "rectangular") return gamma;
  warn(`${name} was renormalized from ${referenceOhms} Ω to the port's ${port.referenceOhms} Ω`);
  return renormalize(gamma, referenceOhms, port.referenceOhms);
}
