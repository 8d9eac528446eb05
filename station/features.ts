import { benchRequests } from "./bench/requests.ts";
import type { Context } from "./context.ts";
import { diagnosisRequests } from "./diagnosis/requests.ts";
import { displayRequests } from "./display/requests.ts";
import { exportRequests } from "./export/requests.ts";
import { instrumentRequests } from "./instruments/requests.ts";
import { measureRequests } from "./measure/requests.ts";
import { methodRequests } from "./methods/requests.ts";
import { productionRequests } from "./production/requests.ts";
import { projectRequests } from "./project/requests.ts";
import { noParams, request } from "./request.ts";
import { simulationRequests } from "./simulation/requests.ts";
import { studyRequests } from "./studies/requests.ts";
import { wizardRequests } from "./wizard/requests.ts";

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
