// How a chart or a table was made, for the file that it is saved as. Any element around it may say more:
// `data-origin` holds lines to add, and `data-simulated` overrules the bench, for data that came from elsewhere.
import { SIMULATED_LINE } from "../../core/formats/result.ts";
import { PROGRAM } from "../../core/version.ts";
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
