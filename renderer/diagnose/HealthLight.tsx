import type { ReactElement } from "react";
import { useStation } from "../link/connection.ts";
import { Chip, FINDING_TONES } from "../ui/status.tsx";
import { sentence } from "../ui/text.ts";

/** Whether the last whole sweep fitted the characterization. */
export function HealthLight(): ReactElement | undefined {
  const health = useStation(({ measure }) => measure.last?.health);
  return (
    health && (
      <Chip tone={FINDING_TONES[health.level]} hint={sentence(health.message)}>
        {health.title}
      </Chip>
    )
  );
}
