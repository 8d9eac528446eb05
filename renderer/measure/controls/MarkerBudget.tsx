import type { ReactElement } from "react";
import { saveMarkerBudget } from "../../export/save-budget.ts";
import { useFollowing } from "../../link/answer.ts";
import { call, useStation } from "../../link/connection.ts";
import { BudgetTable } from "../../ui/BudgetTable.tsx";
import { useDisplay, useMarkers } from "../display.ts";

/** Numbers that change faster than this cannot be read. */
const REST_MS = 200;

/** Where the uncertainty at the active marker comes from, in the last complete sweep. */
export function MarkerBudget(): ReactElement | undefined {
  const point = useMarkers(({ point }) => point);
  const sweep = useStation(({ measure }) => measure.last?.number);
  const { gate } = useDisplay();
  const { value } = useFollowing(
    async () => (point === undefined ? undefined : call("measure.breakdown", point)),
    [point, sweep],
    REST_MS,
  );
  return (
    value && (
      <BudgetTable
        title={`Uncertainty of Γ${gate.on ? ", ungated" : ""}`}
        breakdown={value}
        onSave={saveMarkerBudget}
      />
    )
  );
}
