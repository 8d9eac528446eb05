import type { Bench, CoherentVna, Detector, ShifterControl, Source } from "../roles.ts";
import { SIMULATOR_MARK } from "../simulation/devices/mark.ts";
import { type Assignments, checkBench, isReachable, type Part, resolveAssignment } from "./assignments.ts";
import { DRIVERS } from "./catalogue.ts";
import { Connections, type Wiring } from "./connections.ts";
import type { DaqPort } from "./daq-port.ts";
import type { Surroundings } from "./driver.ts";
import { remoteHands } from "./hands.ts";
import type { Link } from "./link.ts";

export interface BenchPlan {
  assignments: Assignments;
  /** Each state's control value. */
  controls: readonly number[];
  /** The loopback port of a simulator's control socket. */
  controlPort?: number;
  onOffset?: Surroundings["onOffset"];
}

export function describeBench({ source, shifter, detector, secondDetector }: Assignments): string {
  const titles = [source, shifter, detector, secondDetector].flatMap((one) => (one ? DRIVERS[one.driver].title : []));
  return [...new Set(titles)].join(", ") || "No instruments assigned";
}

/** Undefined for a part that nobody plays. */
export function playerOf<Player>(
  part: Part,
  assignments: Assignments,
  connections: Connections,
  onOffset: Surroundings["onOffset"] = () => {},
): Player | undefined {
  const assignment = assignments[part];
  if (!isReachable(assignment)) return undefined;
  const { definition, values } = resolveAssignment(part, assignment);
  const daq = (resource: string) => connections.to({ driver: "daq-analog", resource, settings: {} }) as Link<DaqPort>;
  const link = DRIVERS[assignment.driver].medium === "none" ? undefined : connections.to(assignment);
  return definition.create(link, values, { daq, onOffset }) as Player;
}

/** Each instrument is connected when it is first used. */
export function instrumentBench({ assignments, controls, controlPort, onOffset }: BenchPlan, wiring: Wiring): Bench {
  checkBench(assignments, controls);
  const connections = new Connections(wiring);
  const player = <Player>(part: Part): Player | undefined => playerOf(part, assignments, connections, onOffset);
  const control = controlPort === undefined ? undefined : remoteHands(controlPort, wiring);

  return {
    description: describeBench(assignments),
    // What the instruments say of themselves outranks what a project's file says of them.
    get simulated() {
      const identities = connections.all.flatMap((link) => link.identity ?? []);
      return identities.length > 0 ? identities.some((text) => text.includes(SIMULATOR_MARK)) : control !== undefined;
    },
    source: player<Source>("source")!,
    shifter: player<ShifterControl>("shifter")!,
    detectors: [player<Detector>("detector")!, player<Detector>("secondDetector") ?? []].flat(),
    vna: player<CoherentVna>("vna"),
    get hands() {
      return this.simulated ? control?.hands : undefined;
    },
    async greet(signal) {
      for (const link of connections.all) link.stop = signal;
      await connections.to(assignments.source!).identify();
    },
    close: async () => void (await Promise.all([connections.close(), control?.close()])),
  };
}
