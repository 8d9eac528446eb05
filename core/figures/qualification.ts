// What a qualification plots: each sweep against the most typical one of its load.
import type { LoadDepartures } from "../characterization/qualification/qualify.ts";
import { DEGREE } from "../units.ts";
import { againstFrequency, type Plot } from "./plot.ts";

export function departurePlots(loads: readonly LoadDepartures[]): Plot[] {
  return loads.flatMap(({ load, inPhase, frequencies, sweeps }) => {
    const plot = (title: string, shown: typeof sweeps, from?: Float64Array): Plot[] => {
      const curves = shown.map(({ name, isBad, values }) => ({
        name: isBad ? `${name} (left out)` : name,
        y: values.map((value, at) => (value - (from?.[at] ?? 0)) / (inPhase ? DEGREE : 1)),
        ...(isBad && { role: "limit" as const }),
      }));
      const yTitle = inPhase ? "Change of phase (°)" : "Change of Γ";
      return shown.length > 1 ? [{ ...againstFrequency(title, yTitle, frequencies, curves), family: true }] : [];
    };
    const [connected, untouched] = [true, false].map((anew) =>
      sweeps.filter(({ taken }) => (taken === "connected") === anew),
    );
    const name = load.split(":")[0];
    return [
      ...plot(`Each connection of the ${name}`, connected),
      ...plot(`The ${name}, left untouched`, untouched, untouched[0]?.values),
    ];
  });
}
