import { benchRequests } from "./features/measure/bench-requests.ts";
import type { Context } from "./context.ts";
import { diagnosisRequests } from "./features/diagnosis/requests.ts";
import { displayRequests } from "./features/display/requests.ts";
import { exportRequests } from "./features/export/requests.ts";
import { instrumentRequests } from "./features/instruments/requests.ts";
import { measureRequests } from "./features/measure/requests.ts";
import { methodRequests } from "./features/methods/requests.ts";
import { productionRequests } from "./features/production/requests.ts";
import { projectRequests } from "./features/projects/requests.ts";
import { noParams, request } from "./ground/request.ts";
import { simulationRequests } from "./features/simulation/requests.ts";
import { studyRequests } from "./features/studies/requests.ts";
import { wizardRequests } from "./features/wizard/requests.ts";

/** Starts every feature, and gathers their requests into the API. */
export function allRequests(context: Context) {
  return {
    "station.state": request(noParams, () => context.events.state),
    ...projectRequests(context),
    ...benchRequests(context),
    ...simulationRequests(context),
    ...measureRequests(context),
    ...instrumentRequests(context),
    ...wizardRequests(context),
    ...diagnosisRequests(context),
    ...displayRequests(context),
    ...exportRequests(context),
    ...productionRequests(context),
    ...studyRequests(context),
    ...methodRequests(context),
  };
}

export type Requests = ReturnType<typeof allRequests>;
