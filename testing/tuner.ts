// Simulates someone turning a tuner. It changes the embedded simulator's load without telling the station, so the sweep
// is not restarted.
import { SimulatedHardware } from "../drivers/simulation/hardware.ts";

/** `onReading` is called before each of the first diode's readings. `release` restores the simulator. */
export function holdTuner(gamma) {
  const { diodeVolts } = SimulatedHardware.prototype;
  let turned;
  const tuner = {
    readings: 0,
    onReading: undefined,
    turnTo: (next) => void (turned = next),
    release: () => void (SimulatedHardware.prototype.diodeVolts = diodeVolts),
  };
  SimulatedHardware.prototype.diodeVolts = function (probe = 0) {
    if (probe === 0) tuner.onReading?.(tuner.readings);
    if (probe === 0) tuner.readings++;
    if (turned) {
      const trace = {
        frequencies: Float64Array.of(1, 1e13),
        re: Float64Array.of(turned.re, turned.re),
        im: Float64Array.of(turned.im, turned.im),
      };
      this.load = { kind: "file", name: "tuner", gamma: trace, referenceOhms: 50 };
      turned = undefined;
    }
    return diodeVolts.call(this, probe);
  };
  tuner.turnTo(gamma);
  return tuner;
}
