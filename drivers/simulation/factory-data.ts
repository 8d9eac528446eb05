// The characterization that the simulated bench comes with: what a perfect VNA and attenuator would have given.
import type { Characterization } from "../../core/calibration/characterization.ts";
import type { DetectorTable } from "../../core/detector/table.ts";
import { ignoreWarnings } from "../../core/errors.ts";
import { networkOf } from "../../core/network/network.ts";
import { checkBand, parseGuide } from "../../core/network/waveguide.ts";
import { type PresetName, PRESETS } from "../../core/presets.ts";
import { diodeVolts, systemMatrix } from "./parts.ts";

/** The table starts here, well above the top of the standing wave at the usual source power. */
const TOP_WATTS = 200e-6;
const ATTENUATIONS_DB = Array.from({ length: 26 }, (_, step) => 2 * step);

export function factoryCharacterization(
  preset: PresetName,
  frequencies: Float64Array,
  controls: readonly number[],
  noIsolators = false,
): Characterization & { detector: { kind: "table"; table: DetectorTable } } {
  const guide = parseGuide(PRESETS[preset].guide);
  checkBand(guide, frequencies, ignoreWarnings);
  const states = controls.map((control) => {
    const matrices = Array.from(frequencies, (hertz) => systemMatrix(preset, hertz, control, { noIsolators }));
    return networkOf(3, frequencies, (point, to, from) => matrices[point][to - 1][from - 1]);
  });
  const runs = Array.from(frequencies, (hertz) => ({
    attenuationsDb: ATTENUATIONS_DB,
    volts: ATTENUATIONS_DB.map((db) => diodeVolts(TOP_WATTS * 10 ** (-db / 10), hertz)),
  }));
  return { system: { states, reduced: false }, detector: { kind: "table", table: { frequencies, runs } }, guide };
}
