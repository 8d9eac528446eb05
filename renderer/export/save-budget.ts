import type { BudgetForm } from "../../core/formats/gum-budget.ts";
import { call, saveFile } from "../link/connection.ts";
import { useMarkers } from "../measure/display.ts";

/** At the point nearest the active marker. */
export async function saveMarkerBudget(form: BudgetForm): Promise<void> {
  await saveFile(await call("export.budget", { point: useMarkers.getState().point ?? 0, form }));
}
