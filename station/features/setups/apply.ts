// Applies a test setup to a project's settings.
import { STANDARDS_NEEDED } from "../../../core/calibration/index.ts";
import { counted, InputError } from "../../../core/errors.ts";
import { requireBelowCeiling, requireTunable } from "../../../drivers/mapped.ts";
import { type ProjectSettings, stateCount } from "../../project/schema/settings.ts";
import { sameGuide, type TestSettings, withTestSettings } from "../../project/setup.ts";
import { freshStandards } from "../../project/standards.ts";

/** The project's settings with this test applied. Throws if the settings alone show that the bench cannot run it. */
export function settingsWithTest(present: Readonly<ProjectSettings>, test: TestSettings): ProjectSettings {
  const { bench, instruments } = present;
  if (!sameGuide(test.guide, bench.guide))
    throw new InputError(`it was made for the guide ${test.guide}, and this project's is ${bench.guide}`);
  const settings = withTestSettings(present, test);
  const { sweep, display, correction } = settings;
  if (bench.kind === "instruments") {
    requireBelowCeiling(instruments.ratings, "source", sweep.powerDbm);
    for (const hertz of [sweep.startHz, sweep.stopHz])
      requireTunable({ maps: bench.maps, ratings: instruments.ratings }, hertz);
  }
  if ((display.fastStates ?? 0) > stateCount(bench))
    throw new InputError(`it reads ${display.fastStates} states, and this bench has ${stateCount(bench)}`);

  // At another power the standards go out of use, and the automatic correction would silently do without them.
  const standards = freshStandards(settings).length;
  if (correction.mode !== "free" && standards < freshStandards(present).length) {
    throw new InputError(
      `its source power is ${sweep.powerDbm} dBm, and the standards were measured at ${present.sweep.powerDbm} dBm; ` +
        "set that power, and measure them again",
    );
  }
  const needed = correction.mode === "auto" ? 0 : STANDARDS_NEEDED[correction.mode];
  if (standards < needed) {
    throw new InputError(
      `its ${correction.mode} correction needs ${counted(needed, "standard")} measured at ${sweep.powerDbm} dBm, ` +
        `and this project has ${standards || "none"}; see Standards on the Characterize screen`,
    );
  }
  // `resume` is the sweep to return to from a single frequency, and it belongs to the previous test.
  display.resume = null;
  return settings;
}
