// SENSe's frequencies, points and type of sweep.
import { LIMITS } from "../../../core/limits.ts";
import type { SweepGrid } from "../../../core/network/segments.ts";
import { numberIn, scientific } from "../../../drivers/scpi/data.ts";
import { type Form, oneOf, whole } from "../../../drivers/scpi/interpreter.ts";
import type { RemoteAnalyzer } from "./analyzer.ts";
import type { Readout } from "./response.ts";
import { addSegments } from "./segments.ts";
import { HIGHEST_HZ, type SweepSetup, RequestedSweep } from "./requested-sweep.ts";

export function addFrequencies(analyzer: RemoteAnalyzer, { list }: Readout): void {
  const sweep = new RequestedSweep(analyzer);
  const preset = (): SweepGrid => sweep.preset;
  const linearSweep = (): SweepGrid => sweep.present.linear;
  /** A script that knows nothing of segments gets the linear sweep that it sets. */
  const set = (change: Partial<SweepSetup["linear"]>): Promise<void> =>
    sweep.set({
      linear: { ...linearSweep(), ...change },
      ...(sweep.present.type === "inherited" && { type: "linear" }),
    });

  const hertz = (least: () => number, most: () => number, usual: () => number): Form<number> => ({
    parse: (argument) =>
      /^(MIN|MAX|DEF)/i.test(argument)
        ? numberIn(argument, { min: least(), max: most(), preset: usual() })
        : numberIn(argument, { min: least() && 1, max: HIGHEST_HZ, unit: "HZ" }),
    print: (value) => scientific(value, 12),
  });
  const [first, last] = [() => preset().startHz, () => preset().stopHz];
  const centre = ({ startHz, stopHz } = linearSweep()): number => (startHz + stopHz) / 2;
  const span = ({ startHz, stopHz } = linearSweep()): number => stopHz - startHz;
  const around = (middle: number, width: number) => set({ startHz: middle - width / 2, stopHz: middle + width / 2 });
  const fullSpan = (): number => span(preset());

  // As on a PNA, one end pushes the other along.
  analyzer.property(
    "SENSe#:FREQuency:STARt",
    hertz(first, last, first),
    () => sweep.whole.startHz,
    (startHz) => set({ startHz, stopHz: Math.max(startHz, linearSweep().stopHz) }),
  );
  analyzer.property(
    "SENSe#:FREQuency:STOP",
    hertz(first, last, last),
    () => sweep.whole.stopHz,
    (stopHz) => set({ stopHz, startHz: Math.min(stopHz, linearSweep().startHz) }),
  );
  const middles = hertz(first, last, () => centre(preset()));
  analyzer.property(
    "SENSe#:FREQuency:CENTer",
    middles,
    () => centre(sweep.whole),
    (middle) => around(middle, span()),
  );
  analyzer.property(
    "SENSe#:FREQuency:SPAN",
    hertz(() => 0, fullSpan, fullSpan),
    () => span(sweep.whole),
    (width) => around(centre(), width),
  );
  analyzer.property(
    "SENSe#:SWEep:POINts",
    whole(1, LIMITS.points, 101),
    () => sweep.whole.points,
    (points) => set({ points }),
  );
  analyzer.property(
    "SENSe#:SWEep:TYPE",
    oneOf("LINear", "CW", "SEGMent"),
    () => ({ linear: "LIN", cw: "CW", segments: "SEGM", inherited: "SEGM" })[sweep.present.type],
    (word) => sweep.set({ type: word === "LIN" ? "linear" : word === "CW" ? "cw" : "segments" }),
  );
  // As on a PNA, the CW frequency takes effect only with SENS:SWE:TYPE CW.
  for (const node of ["[:CW]", ":FIXed"])
    analyzer.property(
      `SENSe#:FREQuency${node}`,
      hertz(first, last, first),
      () => sweep.present.cwHz,
      (cwHz) => sweep.set({ cwHz }),
    );
  addSegments(analyzer, sweep, { end: hertz(first, last, first), span: hertz(() => 0, fullSpan, fullSpan) }, list);
}
