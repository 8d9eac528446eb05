// A Rigol analyzer's .trs: its settings, in sections. [Trace] has `N\ampy` and `N\ampz`, the real and imaginary parts of
// point N, in no useful order. The points lie evenly from the start to the stop.
import { InputError, lineError, quoted } from "../../errors.ts";
import { checkSweepSize } from "../../limits.ts";
import { complex } from "../../math/complex.ts";
import { parseDecimal } from "../numbers.ts";
import { linesOf } from "./lines.ts";
import { type FileNetwork, networkFrom, portsOf } from "./parameters.ts";

const SETTINGS = ["MeasMode", "m_f64StartFreq", "m_f64StopFreq", "m_f64Span"];

/** A memory trace may come first, with points of the same form. */
export const isRigol = (text: string): boolean => /^[ \t"]*\d+\\ampy=/m.test(text.slice(0, 100_000));

export function readRigol(text: string): FileNetwork {
  const settings = new Map<string, string>();
  const parts: Record<string, Map<number, number>> = { y: new Map(), z: new Map() };
  let section = "";
  for (const { line, content } of linesOf(text)) {
    const [, key = "", value = ""] = /^([^=]*)=(.*)/.exec(content) ?? [];
    if (content.startsWith("[")) section = content;
    else if (SETTINGS.includes(key) || (section === "[Trace]" && key === "size")) settings.set(key, value);
    const [, point, part] = (section === "[Trace]" && /^(\d+)\\amp([yz])$/.exec(key)) || [];
    if (!part) continue;
    checkSweepSize(Number(point), 0);
    if (parts[part].has(Number(point))) throw lineError(line, `point ${point} is there twice; save the file again`);
    const number = numberIn(value);
    if (Number.isNaN(number)) throw lineError(line, `${quoted(value)} is not a number; save the file again`);
    parts[part].set(Number(point), number);
  }

  const mode = settings.get("MeasMode") ?? "S11";
  const ports = portsOf(mode);
  if (!ports) throw new InputError(`this is a trace of ${quoted(mode)}, which Standwave does not read; save S11`);
  const [size, start, end, span] = ["size", ...SETTINGS.slice(1)].map((key) => numberIn(settings.get(key) ?? ""));
  const stop = Number.isNaN(end) ? start + span : end;
  if (!(stop > start))
    throw new InputError("this trace gives no start and stop frequency, or has no span; save a frequency sweep");
  if (parts.y.size !== size || parts.z.size !== size)
    throw new InputError("this trace does not have as many points as its size says; save it again, with its phase");
  return networkFrom(
    Array.from({ length: size }, (_, point) => start + ((stop - start) * point) / Math.max(1, size - 1)),
    [{ ...ports, value: (point) => complex(parts.y.get(point + 1) ?? NaN, parts.z.get(point + 1) ?? NaN) }],
  );
}

const numberIn = (text: string): number => parseDecimal(text.trim().replace(",", "."));
