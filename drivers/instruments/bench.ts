import { InputError } from "../../core/errors.ts";
import type { BenchLayout, BenchRatings } from "../layout.ts";
import { mappedDetector, mappedSource } from "../mapped.ts";
import {
  type Bench,
  type CoherentVna,
  type Detector,
  NO_SHIFTER,
  type ShifterControl,
  type Source,
  type XyStage,
} from "../roles.ts";
import { SIMULATOR_MARK } from "../simulation/devices/mark.ts";
import {
  type Assignments,
  assignmentsOf,
  channelParts,
  checkBench,
  checkStage,
  isReachable,
  type Part,
  resolveAssignment,
} from "./assignments.ts";
import { DRIVERS } from "./catalogue.ts";
import { Connections, type LinkServices } from "./connections.ts";
import type { DaqPort } from "./daq-port.ts";
import type { RoleContext } from "./driver.ts";
import { remoteOperator } from "./operator.ts";
import type { Link } from "./link.ts";

export interface BenchPlan {
  assignments: Assignments;
  layout: BenchLayout;
  ratings: BenchRatings;
  /** The loopback port of a simulator's control socket. */
  controlPort?: number;
  onOffset?: RoleContext["onOffset"];
  /** Asks the user to do something at the bench. Waits until they have, or until `signal` ends the task. */
  prompt?(instruction: string, signal: AbortSignal, assumable?: boolean): Promise<void>;
}

export function describeBench(assignments: Assignments, layout: BenchLayout): string {
  const parts = Object.entries(assignmentsOf(assignments, layout)).filter(([part]) => part !== "vna");
  const titles = parts.map(([, { driver }]) => DRIVERS[driver].title);
  return [...new Set(titles)].join(", ") || "No instruments assigned";
}

const nobodyThere = (instruction: string): Promise<void> =>
  Promise.reject(new InputError(`this needs someone at the bench: ${instruction}`));

/** The role's implementation, or undefined if the part has no instrument. */
function implementationOf<Implementation>(
  part: Part,
  assignments: Assignments,
  connections: Connections,
  { onOffset = () => {}, askToPlace = nobodyThere, chopper = {} }: Partial<RoleContext> = {},
): Implementation | undefined {
  const assignment = assignments[part];
  if (!isReachable(assignment)) return undefined;
  const { definition, values } = resolveAssignment(part, assignment);
  const daq = (resource: string) => connections.to({ driver: "daq-analog", resource, settings: {} }) as Link<DaqPort>;
  const link = DRIVERS[assignment.driver].medium === "none" ? undefined : connections.to(assignment);
  return definition.create(link, values, { daq, onOffset, askToPlace, chopper }) as Implementation;
}

/** The source, and any local oscillator with it. It needs no other part to be assigned. */
export function sourceOf({ assignments, layout, ratings }: BenchPlan, connections: Connections): Source {
  const [source, oscillator] = (["source", "oscillator"] as const).map((part) =>
    implementationOf<Source>(part, assignmentsOf(assignments, layout), connections),
  );
  return mappedSource(source!, oscillator, { maps: layout.maps, ratings });
}

/** Each instrument is connected when it is first used. */
export function instrumentBench(plan: BenchPlan, services: LinkServices): Bench {
  const { layout, ratings, controlPort, onOffset, prompt } = plan;
  const assignments = assignmentsOf(plan.assignments, layout);
  checkBench(assignments, layout);
  checkStage(plan.assignments.stage, assignments);
  const connections = new Connections(services);
  const context: Partial<RoleContext> = { onOffset, askToPlace, chopper: {} };
  const implementation = <Implementation>(part: Part): Implementation | undefined =>
    implementationOf(part, assignments, connections, context);
  const control = controlPort === undefined ? undefined : remoteOperator(controlPort, services);
  let task: AbortSignal | undefined;

  async function askToPlace(instruction: string, at: number, assumable?: boolean): Promise<void> {
    await (prompt && task ? prompt(instruction, task, assumable) : nobodyThere(instruction));
    await bench.operator?.turnShifter(at);
  }

  const bench: Bench = {
    description: describeBench(assignments, layout),
    // The instruments' identities decide, once they are known. Until then the project's setting does.
    get simulated() {
      const identities = connections.all.flatMap((link) => link.identity ?? []);
      return identities.length > 0 ? identities.some((text) => text.includes(SIMULATOR_MARK)) : control !== undefined;
    },
    source: sourceOf(plan, connections),
    shifter: implementation<ShifterControl>("shifter") ?? NO_SHIFTER,
    channels: channelParts(layout.channels).map((part) =>
      mappedDetector(implementation<Detector>(part)!, { maps: layout.maps, ratings }),
    ),
    reference: implementation<Detector>("reference"),
    secondDetector: implementation<Detector>("secondDetector"),
    vna: implementation<CoherentVna>("vna"),
    stage: implementationOf<XyStage>("stage", plan.assignments, connections),
    get operator() {
      return this.simulated ? control?.operator : undefined;
    },
    async beginTask(signal) {
      task = signal;
      for (const link of connections.all) link.stop = signal;
      await connections.to(assignments.source!).identify();
    },
    close: async () => void (await Promise.all([connections.close(), control?.close()])),
  };
  return bench;
}
