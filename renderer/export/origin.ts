// The provenance that is written into a saved chart or table. Any enclosing element may add to it: `data-origin` holds
// further lines, and `data-simulated` overrides the bench's state, for data that came from elsewhere.
import { SIMULATED_LINE } from "../../core/formats/result.ts";
import type { Scene } from "../../core/traces/scene.ts";
import { PROGRAM } from "../../core/version.ts";
import type { StationState } from "../../station/api.ts";
import { useStation } from "../link/connection.ts";
import { useScreen } from "../shell/navigation.ts";

export interface ExportOrigin {
  simulated: boolean;
  lines: string[];
}

/** Studies are always simulated. The slotted line's readings are typed in, so they never are. */
function screenIsSimulated(): boolean {
  const { project, bench, measure } = useStation.getState();
  const screen = useScreen.getState();
  const shown = screen === "Measure" || screen === "Material" ? (project.settings.opened ?? measure.last) : undefined;
  return screen === "Studies" || (screen !== "Slotted line" && (shown ?? bench).simulated);
}

export function originOf(element: HTMLElement, label: string): ExportOrigin {
  const stated = element.closest<HTMLElement>("[data-simulated]")?.dataset.simulated;
  const simulated = stated === undefined ? screenIsSimulated() : stated === "true";
  const added: string[] = [];
  for (let around: HTMLElement | null = element; around; around = around.parentElement)
    added.unshift(...(around.dataset.origin?.split("\n") ?? []));
  const place = element.closest("dialog")?.ariaLabel ?? useScreen.getState();
  const lines = [
    PROGRAM,
    `${place}: ${label}`,
    `Project: ${useStation.getState().project.settings.name}`,
    `Saved: ${new Date().toISOString()}`,
    simulated ? SIMULATED_LINE : "",
    ...added,
  ];
  return { simulated, lines: [...new Set(lines.filter(Boolean))] };
}

export function fileNameFor(label: string, { simulated }: ExportOrigin, ending: string): string {
  const words = label.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  return `${["standwave", ...words].join("-").slice(0, 60)}${simulated ? "-simulated" : ""}.${ending}`;
}

/** Where the active trace came from. */
export function sourceOf({ project: { settings }, measure: { last, calibration } }: StationState): string[] {
  if (settings.opened) return [`File: ${settings.opened.name}`];
  const lines = { Taken: last?.takenAt, "Serial number": last?.serial, Correction: calibration.description };
  return Object.entries(lines).flatMap(([name, value]) => (value ? `${name}: ${value}` : []));
}

/** The `data-origin` of what is drawn from the active trace. */
export function useSceneOrigin({ notes }: Scene): string {
  return [useStation((state) => sourceOf(state).join("\n")), ...notes].join("\n");
}
