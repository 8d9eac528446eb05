import type { ReactElement } from "react";
import { useStation } from "../link/connection.ts";
import { Chip } from "../ui/status.tsx";
import { age, sentence } from "../ui/text.ts";

const FITS = {
  exact: { tone: "neutral", text: "" },
  interpolated: { tone: "warning", text: ", interpolated" },
  none: { tone: "bad", text: ", not for this sweep" },
} as const;

/** The calibration status: the characterization's age, and whether it covers the present sweep. */
export function CharacterizationChip(): ReactElement | undefined {
  const takenAt = useStation(({ project }) => project.settings.characterization.system?.takenAt);
  const sweepFit = useStation(({ wizard }) => wizard.sweepFit);
  if (!sweepFit || !takenAt) return undefined;
  const { tone, text } = FITS[sweepFit.fit];
  const reason = sweepFit.reason ? sentence(sweepFit.reason) : "It holds every frequency of this sweep";
  return (
    <Chip tone={tone} hint={`${new Date(takenAt).toLocaleString()}\n${reason}`}>
      System calibrated {age(takenAt) + text}
    </Chip>
  );
}
