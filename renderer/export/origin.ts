// How a chart or a table was made, for the file that it is saved as. Any element around it may say more:
// `data-origin` holds lines to add, and `data-simulated` overrules the bench, for data that came from elsewhere.
import { SIMULATED_LINE } from "../../core/formats/result.ts";
import type { Scene } from "../../core/traces/scene.ts";
import { PROGRAM } from "../../core/version.ts";
import type { StationState } from "../../station/api.ts";
import { useStation } from "../link/connection.ts";
import { useScreen } from "../shell/navigation.ts";

export interface Origin {
  simulated: boolean;
  lines: string[];
}

/** The slotted line's readings are typed in, whatever the bench. */
function screenIsSimulated(): boolean {
  const { project, bench, measure } = useStation.getState();
  const screen = useScreen.getState();
  const shown = screen === "Measure" || screen === "Material" ? (project.settings.opened ?? measure.last) : undefined;
  return screen === "Studies" || (screen !== "Slotted line" && (shown ?? bench).simulated);
}

export function originOf(element: HTMLElement, label: string): Origin {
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

export function fileNameFor(label: string, { simulated }: Origin, ending: string): string {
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
