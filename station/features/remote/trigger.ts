// What starts a sweep, in a PNA's words and an ENA's, and how long it takes.
import { wordIn } from "../../../drivers/scpi/data.ts";
import { scpiError } from "../../../drivers/scpi/errors.ts";
import { FLAG, numeric, oneOf, whole } from "../../../drivers/scpi/interpreter.ts";
import type { RemoteAnalyzer } from "./analyzer.ts";

/** In seconds. */
const LONGEST_SWEEP = 86_400;
/** scikit-rf sends the sweep time back to two decimals. */
const ROUNDING = 0.0051;

export function addTrigger(analyzer: RemoteAnalyzer): void {
  const { state } = analyzer.controls;
  /** IMM and MAN are a PNA's, where INIT is the manual trigger. INT and BUS are an ENA's, where INIT only arms. */
  let source = "IMM";
  /**
   * Whether the channel re-arms after each sweep. A PNA's client sets that by SENS:SWE:MODE, and an ENA's by INIT:CONT.
   */
  let repeats = { pna: true, ena: true };
  analyzer.onReset(() => ([source, repeats] = ["IMM", { pna: true, ena: true }]));
  const isInternal = (): boolean => source === "IMM" || source === "INT";

  analyzer.property(
    "TRIGger[:SEQuence]:SOURce",
    oneOf("IMMediate", "MANual", "INTernal", "BUS"),
    () => source,
    async (word) => {
      if (word === "MAN" || word === "BUS") await analyzer.setContinuous(false);
      else analyzer.continuous = word === "IMM" ? repeats.pna : repeats.ena;
      source = word;
    },
  );
  analyzer.property(
    "INITiate#:CONTinuous",
    FLAG,
    () => (source === "BUS" ? repeats.ena : analyzer.continuous),
    async (on) => {
      await analyzer.setContinuous(on && source !== "BUS");
      repeats = { pna: on || repeats.pna, ena: on };
      if (on && source === "MAN") source = "IMM";
    },
  );
  analyzer.property(
    "SENSe#:SWEep:MODE",
    oneOf("HOLD", "CONTinuous", "SINGle", "GROups"),
    () => (state.measure.sweeping === "single" ? "SING" : analyzer.continuous ? "CONT" : "HOLD"),
    (word) => {
      repeats = { pna: word === "CONT", ena: word === "CONT" };
      if (word === "SING" || word === "GRO") return isInternal() ? analyzer.trigger() : analyzer.arm();
      return analyzer.setContinuous(word === "CONT" && isInternal());
    },
  );
  analyzer.on("INITiate#[:IMMediate]", () => {
    if (analyzer.busy) throw scpiError("Init ignored", "a sweep is under way");
    return source === "BUS" ? analyzer.arm() : analyzer.trigger();
  });
  for (const header of ["*TRG", "TRIGger[:SEQuence][:IMMediate]", "TRIGger[:SEQuence]:SINGle"])
    analyzer.on(header, () => analyzer.trigger());
  analyzer.on("ABORt", () => analyzer.abort());
  analyzer.on("STATus:OPERation:CONDition?", () => (state.measure.sweeping ? "8" : "0"));

  // There is one channel, and one trigger takes its whole average.
  analyzer.word("TRIGger[:SEQuence]:SCOPe", ["ALL", "CURRent", "ACTive"]);
  analyzer.flag("TRIGger[:SEQuence]:AVERage", true);
  analyzer.setting("SENSe#:SWEep:GROups:COUNt", whole(1, 2e6, 1), 1);
  addSweepTime(analyzer);
}

function addSweepTime(analyzer: RemoteAnalyzer): void {
  const { time } = analyzer;
  /** A client that sends the last answer back is restoring it, and does not mean to slow later sweeps. */
  let answered = NaN;
  function setLeast(seconds: number): void {
    const isChanged = seconds !== time.least;
    [time.least, answered] = [seconds, NaN];
    if (isChanged) analyzer.restart();
  }
  const automatic = analyzer.flag("SENSe#:SWEep:TIME:AUTO", true, () => automatic.value && setLeast(0));

  const form = numeric({ min: 0, max: LONGEST_SWEEP, preset: 0, unit: "S" });
  const header = "SENSe#:SWEep:TIME[:STOP][:DATA]";
  analyzer.on(header, (argument) => {
    const seconds = form.parse(argument);
    if (Math.abs(seconds - answered) < ROUNDING) return;
    automatic.value = seconds === 0;
    setLeast(seconds);
  });
  analyzer.on(`${header}?`, async (bound) => {
    const fastest = await analyzer.fastest();
    if (bound) return form.print(wordIn(bound, ["MINimum", "MAXimum"]) === "MIN" ? fastest : LONGEST_SWEEP);
    return form.print((answered = Math.max(fastest, time.least)));
  });
}
