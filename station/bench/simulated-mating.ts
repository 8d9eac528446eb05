// How the simulated operator mates a flange during a qualification: differently at each connection, and unchanged in
// between.
import type { Mistake, QualifyJob } from "../../core/characterization/index.ts";
import { seededRandom } from "../../core/math/random.ts";
import { DEGREE } from "../../core/units.ts";
import type { Mating } from "../../drivers/roles.ts";
import { drawMating } from "../../drivers/simulation/lived-in.ts";
import { qualifyingAcquisitions } from "../project/qualification.ts";
import type { ProjectSettings } from "../project/schema/settings.ts";

const LOOSE: Mating = { step: -0.02, phase: 7 * DEGREE };
/** The standard deviation of the phase drift during one wait. */
const DRIFT = 0.2 * DEGREE;

export function simulatedMating(settings: Readonly<ProjectSettings>, job: QualifyJob, mistake?: Mistake): Mating {
  if (mistake === "loose") return LOOSE;
  const random = seededRandom(29);
  return [...qualifyingAcquisitions(settings).map((acquisition) => acquisition.job), job].reduce<Mating>(
    (last, { taken }) => {
      if (taken === "connected") return drawMating(random);
      return taken === "waited" ? { ...last, phase: last.phase + DRIFT * random.normal() } : last;
    },
    { step: 0, phase: 0 },
  );
}
