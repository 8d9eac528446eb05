import type { ReactElement } from "react";
import { CORRECTION_MODES, correctionLabel, defaultMode, STANDARDS_NEEDED } from "../../core/calibration/modes.ts";
import { call, useStation } from "../link/connection.ts";
import { SelectField } from "../ui/fields.tsx";
import { Chip } from "../ui/status.tsx";
import { sentence } from "../ui/text.ts";

/** The correction in force, and whether it applies to the present sweep. */
export function CorrectionStatus(): ReactElement {
  const mode = useStation(({ project }) => project.settings.correction.mode);
  const standards = useStation(({ project }) => project.settings.characterization.standards.length);
  const { description, problem, warnings } = useStation(({ measure }) => measure.calibration);
  const choices = [
    { value: "auto" as const, label: `Automatic (${correctionLabel(defaultMode(standards))})` },
    ...CORRECTION_MODES.map((value) => ({
      value,
      label: correctionLabel(value),
      disabled: standards < STANDARDS_NEEDED[value],
    })),
  ];
  const ofFile = useStation(({ project }) => project.settings.opened?.correction);
  if (ofFile !== undefined)
    return (
      <span className="muted ellipsis grow" title={ofFile}>
        Correction of the open file: {ofFile}
      </span>
    );
  const text = sentence(problem ?? description ?? "");
  return (
    <>
      <SelectField
        inline
        label="Correction"
        hint="Corrections that need standards are offered once you have measured them"
        value={mode}
        choices={choices}
        onCommit={(value) => call("measure.setCorrection", value)}
      />
      {problem !== undefined && <Chip tone="bad">Does not apply</Chip>}
      <span className="muted ellipsis grow" title={[text, ...warnings.map(sentence)].join("\n")}>
        {text}
      </span>
    </>
  );
}
