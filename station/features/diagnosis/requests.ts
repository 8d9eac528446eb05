import * as z from "zod";
import { noParams, query, request } from "../../ground/request.ts";
import { FreshAnswers } from "../../project/fresh-answers.ts";
import { DEPENDS_ON } from "../../project/dependencies.ts";
import type { Services } from "../services.ts";
import { detectorsCompared, diagnoseStandards, errorNetworkOf } from "./computations.ts";

export function diagnosisRequests({ project, live, maths }: Pick<Services, "project" | "live" | "maths">) {
  const answers = new FreshAnswers(project, DEPENDS_ON.calibration);
  const label = "Diagnosing";
  return {
    /** What the project's standards say of the bench. */
    "diagnosis.examine": query(noParams, () =>
      answers.ask("diagnosis", (signal) => maths.run(diagnoseStandards, [], { label, signal })),
    ),

    /** One state (from 0) of the system, as measured and with the three-term error terms merged into it. */
    "diagnosis.errorNetwork": query(z.int().min(0), (state) =>
      answers.ask(`state ${state}`, (signal) => maths.run(errorNetworkOf, [state], { label, signal })),
    ),

    /** Compares the two detectors' readings of the last sweep. */
    "diagnosis.compareDetectors": query(noParams, async () => (await live.finished()).compute(detectorsCompared)),

    /** Only the fit correction applies repairs, so switching them on also selects it. */
    "diagnosis.setRepair": request(z.boolean(), (repair) =>
      project.update(({ correction }) => {
        correction.repair = repair;
        if (repair && correction.mode !== "fit") correction.mode = "auto";
      }),
    ),
  };
}
