import { benchRequests } from "./bench/requests.ts";
import type { Context } from "./context.ts";
import { measureRequests } from "./measure/requests.ts";
import { projectRequests } from "./project/requests.ts";
import { noParams, request } from "./request.ts";
import { simulationRequests } from "./simulation/requests.ts";

/** Starts every feature, and gathers their requests into the API. */
export function allRequests(context: Context) {
  return {
    "station.state": request(noParams, () => context.events.state),
    ...projectRequests(context),
    ...benchRequests(context),
    ...simulationRequests(context),
    ...measureRequests(context),
  };
}

export type Requests = ReturnType<typeof allRequests>;
