import type { ReactElement } from "react";
import { isFailureNote, type Scene } from "../../core/traces/scene.ts";
import { inWindowWords } from "../files/words.ts";
import { useStation } from "../link/connection.ts";
import { Callout } from "../ui/status.tsx";
import { sentence } from "../ui/text.ts";

/**
 * One warning per line. A string, unlike an array, compares equal between traces, so the side panel is not rendered
 * again.
 */
export const warningsOf = ({ scene, warnings }: { scene: Scene; warnings: string[] }): string =>
  [...warnings, ...scene.notes.filter(isFailureNote)].join("\n");

export function Warnings({ others }: { others: string }): ReactElement | undefined {
  const ofFile = useStation(({ project }) => project.settings.opened?.warnings);
  const ofBench = useStation(({ measure }) => measure.calibration);
  const calibration = ofFile ? { warnings: ofFile.map(inWindowWords), problem: undefined } : ofBench;
  const ofSweep = useStation(({ measure }) => measure.last?.warnings) ?? [];
  const faulty = useStation(({ measure }) => measure.last?.health.level === "fail");
  const warnings = [...others.split("\n").filter(Boolean), ...ofSweep, ...calibration.warnings];
  if (!calibration.problem && warnings.length === 0) return undefined;
  return (
    <div className="stack scrolls warnings" role="group" aria-label="Warnings" tabIndex={0}>
      {calibration.problem && <Callout tone="bad">{sentence(calibration.problem)}</Callout>}
      {[...new Set(warnings)].map((warning) => (
        <Callout key={warning} tone={faulty && ofSweep.includes(warning) ? "bad" : "warning"}>
          {sentence(warning)}
        </Callout>
      ))}
    </div>
  );
}
