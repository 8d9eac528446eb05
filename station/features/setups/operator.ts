// Operator mode. It guards the test against mistakes, and is not a security feature: anyone may leave it.
import { InputError } from "../../../core/errors.ts";
import { noParams, request } from "../../ground/request.ts";
import { DEPENDS_ON } from "../../project/dependencies.ts";
import { setupInForce } from "../../project/setup.ts";
import type { Services } from "../services.ts";

export function operatorMode({ project, bench, live }: Pick<Services, "project" | "bench" | "live">) {
  function requireOff(): void {
    if (project.settings.setup.operatorMode)
      throw new InputError("Standwave is in operator mode, which keeps the test as it is; leave that mode first");
  }
  // The settings are guarded as well as the window's requests. Remote control does not use those requests, and work
  // that began before the mode may finish during it.
  project.guard(DEPENDS_ON.setup, requireOff);

  const requests = {
    "setups.enterOperatorMode": request(noParams, async () => {
      bench.requireFree();
      await project.update((settings) => {
        const setup = setupInForce(settings);
        if (!setup) throw new InputError("operator mode needs a test setup; save or recall one first");
        if (setup.change)
          throw new InputError(`${setup.change} since ${setup.name} was saved; save a new revision, or recall one`);
        settings.setup.operatorMode = true;
        delete settings.opened;
      });
      // Whatever was on the screen must not pass for the first unit's verdict.
      await bench.abort();
      live.last.forget();
      live.trace.clear();
    }),

    "setups.leaveOperatorMode": request(noParams, () =>
      project.update(({ setup }) => void (setup.operatorMode = false)),
    ),
  };
  return { requests, requireOff };
}
