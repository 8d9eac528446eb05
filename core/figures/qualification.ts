// A qualification's plots: each sweep's deviation from the most typical sweep of the same load, averaged over the band.
import { TAKEN } from "../characterization/jobs.ts";
import type { LoadDeviations } from "../characterization/qualification/qualify.ts";
import { DEGREE } from "../units.ts";
import type { PlotCurve, Plot } from "./plot.ts";

const NAMES = { connected: "Reconnected", repeated: "Untouched", waited: "After a wait" };

export function deviationPlots(loads: readonly LoadDeviations[]): Plot[] {
  return loads.map(({ load, inPhase, sweeps }) => {
    const curve = (name: string, shown: typeof sweeps): PlotCurve => ({
      name,
      role: "points",
      x: shown.map((each) => sweeps.indexOf(each) + 1),
      y: shown.map(({ value }) => value / (inPhase ? DEGREE : 1)),
    });
    const curves = [
      ...TAKEN.map((how) =>
        curve(
          NAMES[how],
          sweeps.filter(({ taken, isBad }) => taken === how && !isBad),
        ),
      ),
      curve(
        "Left out",
        sweeps.filter(({ isBad }) => isBad),
      ),
    ];
    return {
      title: `Each sweep of the ${load.split(":")[0]}`,
      xTitle: "Sweep",
      yTitle: inPhase ? "Change of phase (°)" : "Change of Γ",
      curves: curves.filter(({ x }) => x.length > 0),
    };
  });
}
