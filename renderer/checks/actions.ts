// Measuring the check standard or the plate. The operator is asked to connect it, unless the bench is simulated.
import { plateOf } from "../../core/standards/kit-load.ts";
import { describeLoad, loadTitle } from "../../core/standards/load.ts";
import { rounded } from "../../core/units.ts";
import type { RequestResult } from "../../station/api.ts";
import { call, useStation } from "../link/connection.ts";
import { notify } from "../link/notices.ts";
import { ask } from "../link/question.ts";
import { useComplaint } from "../production/units.ts";

async function askToConnect(title: string, load: string): Promise<boolean> {
  const text = `Take the unit off the port, and connect ${load}.`;
  if (!useStation.getState().checks.connectsLoads && (await ask(title, text, ["Cancel", "Measure"])) !== "Measure")
    return false;
  // This measurement deals with whatever blocked the last unit, so that unit's error is cleared.
  useComplaint.setState({ complaint: undefined });
  return true;
}

function announce(check: RequestResult<"checks.measurePlate">): void {
  if (!check?.drift || check.failure) return;
  const isReference = check.reference === check.takenAt;
  notify(
    "info",
    `The check passed, ${isReference ? "and is the new reference" : `with a drift of ${rounded(check.drift.size, 2)}`}`,
  );
}

export async function checkNow(): Promise<void> {
  const { load } = useStation.getState().project.settings.checks;
  if (await askToConnect("Check the calibration", `the check standard, ${loadTitle(load ?? "")}`))
    announce(await call("checks.measure"));
}

export async function measurePlate(): Promise<void> {
  const plate = plateOf(useStation.getState().wizard.kit);
  if (await askToConnect("Measure the plate", plate === "short" ? "the plate (the flush short)" : describeLoad(plate)))
    announce(await call("checks.measurePlate"));
}
