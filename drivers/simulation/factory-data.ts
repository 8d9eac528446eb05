// The characterization that the simulated bench comes with: what a perfect VNA and attenuator would have given.
import type { Characterization } from "../../core/calibration/characterization.ts";
import type { DetectorTable } from "../../core/detector/table.ts";
import { ignoreWarnings } from "../../core/errors.ts";
import { networkOf } from "../../core/network/network.ts";
import { checkBand, parseGuide } from "../../core/network/waveguide.ts";
import { type PresetName, PRESETS } from "../../core/presets.ts";
import { diodeVolts, type DiodeId, systemMatrix } from "./parts.ts";

/** The detector table's highest power, well above the standing wave's peak at the usual source power. */
const TOP_WATTS = 200e-6;
const ATTENUATIONS_DB = Array.from({ length: 26 }, (_, step) => 2 * step);

export function factoryCharacterization(
  preset: PresetName,
  frequencies: Float64Array,
  controls: readonly number[],
  { noIsolators = false, channels = PRESETS[preset].channels ?? 1, reference = PRESETS[preset].reference } = {},
): Characterization & { detector: { kind: "table"; table: DetectorTable } } {
  const guide = parseGuide(PRESETS[preset].guide);
  checkBand(guide, frequencies, ignoreWarnings);
  const probes = [...Array(channels).keys()];
  const states = controls.flatMap((control) =>
    probes.map((channel) => {
      const matrices = Array.from(frequencies, (hertz) =>
        systemMatrix(preset, hertz, control, { noIsolators }, channel),
      );
      return networkOf(3, frequencies, (point, to, from) => matrices[point][to - 1][from - 1]);
    }),
  );
  const tableOf = (diode: DiodeId): DetectorTable => ({
    frequencies,
    runs: Array.from(frequencies, (hertz) => ({
      attenuationsDb: ATTENUATIONS_DB,
      volts: ATTENUATIONS_DB.map((db) => diodeVolts(TOP_WATTS * 10 ** (-db / 10), hertz, 1, diode)),
    })),
  });
  const table = {
    ...tableOf(0),
    ...(channels > 1 && { channels: probes.slice(1).map(tableOf) }),
    ...(reference && { reference: tableOf("reference") }),
  };
  return { system: { states, reduced: false }, detector: { kind: "table", table }, guide };
}
