// Averaging, SOURce, OUTPut and the correction.
import { MOST } from "../../../core/traces/display.ts";
import { quote } from "../../../drivers/scpi/data.ts";
import { scpiError } from "../../../drivers/scpi/errors.ts";
import { FLAG, numeric, whole } from "../../../drivers/scpi/interpreter.ts";
import type { RemoteAnalyzer } from "./analyzer.ts";

export function addStimulus(analyzer: RemoteAnalyzer): void {
  const { state } = analyzer.controls;
  const power = numeric({ min: -140, max: 30, preset: 0, unit: "DB" });
  const setPower = (powerDbm: number) => analyzer.inControl.setSweep({ powerDbm });
  analyzer.property(
    "SOURce#:POWer#[:LEVel][:IMMediate][:AMPLitude]",
    power,
    () => analyzer.settings.sweep.powerDbm,
    setPower,
  );
  // The query answers 0 only once the source has confirmed that RF is off.
  analyzer.property(
    "OUTPut#[:STATe]",
    FLAG,
    () => analyzer.output || state.bench.rf !== "off",
    async (on) => {
      if (!on) await analyzer.abort();
      analyzer.output = on;
    },
  );

  let count = 1;
  const averaged = (): number => analyzer.settings.display.averagedSweeps;
  const average = (averagedSweeps: number) => analyzer.inControl.setDisplay({ averagedSweeps });
  let averaging = false;
  analyzer.property(
    "SENSe#:AVERage[:STATe]",
    FLAG,
    () => averaging || averaged() > 1,
    (on) => {
      count = averaged() > 1 ? averaged() : count;
      averaging = on;
      return average(on ? count : 1);
    },
  );
  analyzer.property(
    "SENSe#:AVERage:COUNt",
    whole(1, MOST.sweeps, 1),
    () => (averaged() > 1 ? averaged() : count),
    (sweeps) => {
      count = sweeps;
      return (averaging || averaged() > 1) && average(sweeps);
    },
  );
  analyzer.onReset(() => ([count, averaging] = [1, false]));

  const corrected = (): boolean => state.measure.calibration.problem === undefined;
  analyzer.property("SENSe#:CORRection[:STATe]", FLAG, corrected, (on) => {
    if (!on) throw scpiError("Settings conflict", "there is no Gamma without the characterization");
  });
  analyzer.on("CALCulate#:CORRection:TYPE?", () => quote(state.measure.calibration.description ?? ""));

  // Each single sweep starts a new average anyway, so only continuous sweeps need a restart.
  analyzer.on("SENSe#:AVERage:CLEar", () => void (averaged() > 1 && analyzer.restart()));
  const mode = analyzer.word("SENSe#:AVERage:MODE", ["SWEep", "POINt"], () => {
    analyzer.time.pointAveraging = mode.value === "POIN";
  });
  analyzer.flag("SOURce#:POWer#[:PORT]:COUPle", true);
}
