// One frequency, one state and the detector's live reading: enough to see that each part does anything at all.
import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod";
import { InputError, messageOf } from "../../../core/errors.ts";
import type { BenchRun } from "../../bench/run.ts";
import type { Publish } from "../../ground/events.ts";
import { request } from "../../ground/request.ts";
import { Stopped } from "../../ground/stopping.ts";
import { hertz } from "../../project/schema/quantities.ts";
import { sweepShape } from "../../project/schema/settings.ts";
import type { Services } from "../services.ts";
import type { BringUpSetting, BringUpState } from "./state.ts";

const INTERVAL_MS = 100;
const KEPT = 300;

const settingSchema = z.strictObject({
  hertz,
  powerDbm: sweepShape.shape.powerDbm,
  state: z.int().min(0),
  rf: z.boolean(),
});

export function bringUpRequests(
  { project, bench, warn }: Pick<Services, "project" | "bench" | "warn">,
  publish: Publish<BringUpState | undefined>,
) {
  let watching: { setting: BringUpSetting } | undefined;
  publish(undefined);

  async function watch(run: BenchRun, own: { setting: BringUpSetting }): Promise<never> {
    const start = performance.now();
    let seconds: number[] = [];
    const { unit, channels, reference, second } = run.units;
    let detectors: BringUpState["detectors"] = [
      ...Array.from({ length: channels }, (_, i) => ({ name: channels > 1 ? `Channel ${i + 1}` : "Detector", unit })),
      ...(reference ? [{ name: "Reference", unit: reference }] : []),
      ...(second ? [{ name: "Second detector", unit: second }] : []),
    ].map((detector) => ({ ...detector, values: [] }));
    for (;;) {
      const { setting } = own;
      const control = project.settings.bench.states[setting.state];
      const read = await run.read({ ...setting, control }, 1, setting.rf);
      const readings = [...read.channels.flat(), ...read.reference, ...read.second];
      seconds = [...seconds, (performance.now() - start) / 1e3].slice(-KEPT);
      detectors = detectors.map((each, i) => ({ ...each, values: [...each.values, readings[i]].slice(-KEPT) }));
      publish({ setting, seconds, detectors });
      await sleep(INTERVAL_MS);
    }
  }

  function adjust(setting: BringUpSetting): void {
    if (setting.state >= project.settings.bench.states.length) throw new InputError("the bench has no such state");
    if (watching) watching.setting = setting;
  }

  return {
    /** Changes the setting, and starts nothing: one that arrives just after Stop must not switch RF on. */
    "bringUp.adjust": request(settingSchema, adjust),

    /** Starts watching, or changes the setting. Stop ends it. */
    "bringUp.watch": request(settingSchema, (setting) => {
      adjust(setting);
      if (watching) return;
      const own = { setting };
      const done = bench.use("Bring-up", (run) => watch(run, own), { preemptible: true });
      watching = own;
      done.catch((error: unknown) => {
        publish((watching = undefined));
        if (!(error instanceof Stopped)) warn(messageOf(error));
      });
    }),
  };
}
