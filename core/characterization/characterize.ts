// From what was measured to a system, by any route. The wizard and the command line both come here.
import { isSliding, requirePositions, withFoundLoad } from "../calibration/sliding-load.ts";
import { resolveSlidingLoad, warnOfUnequalMatches } from "../calibration/sliding-readings.ts";
import type { Standard } from "../calibration/standard.ts";
import { ignoreWarnings, type Warn } from "../errors.ts";
import type { System } from "../model/system.ts";
import type { Load } from "../standards/load.ts";
import { inferFromS21, type LoadTransmission } from "./from-s21.ts";
import { describeLoads } from "./kit.ts";
import { checkPorts, type PortOrder, reorderPorts } from "./ports.ts";
import { inferFromPower } from "./power/from-power.ts";
import type { PowerBench } from "./power/load-powers.ts";
import { findMistakenPowerLoad } from "./power/mistaken.ts";
import type { InferredSystem } from "./reduced.ts";
import { assembleSystem, type TwoPortSet } from "./two-port.ts";

/** The input of each route. `ports` gives the files' port numbers for the source, the device and the detector. */
export type SystemMeasurements =
  | { system: System; ports?: PortOrder; channels?: number }
  | { twoPorts: TwoPortSet; ports?: PortOrder }
  | { transmissions: readonly LoadTransmission[] }
  | { powers: readonly Standard[] };

export interface Characterized extends InferredSystem {
  /** What the system was made from, in words. */
  origin: string;
}

/**
 * Replaces a sliding load's positions by one known load. Its circle is measured with a provisional system, for which
 * one position counts as a rough match.
 */
function withSlidingLoad(powers: readonly Standard[], bench: PowerBench, warn: Warn): readonly Standard[] {
  const positions = powers.filter(isSliding);
  if (positions.length === 0) return powers;
  requirePositions(positions.length);
  const { system } = inferFromPower(withFoundLoad(powers, undefined), bench, ignoreWarnings);
  return resolveSlidingLoad({ ...bench, system }, powers, warn);
}

/** `kit` lists the loads that may have been connected by mistake. It defaults to the loads that were measured. */
export function characterize(
  measured: SystemMeasurements,
  bench: PowerBench & { kit?: readonly Load[] },
  warn: Warn,
  progress?: (share: number) => void,
): Characterized {
  const kitOr = (loads: readonly { load: Load }[]): readonly Load[] => bench.kit ?? loads.map(({ load }) => load);
  if ("powers" in measured) {
    const powers = withSlidingLoad(measured.powers, bench, warn);
    const { system, findings } = inferFromPower(powers, bench, warn, progress);
    warnOfUnequalMatches({ ...bench, system }, powers, warn);
    const isDoubtful = findings.some(({ level }) => level !== "pass");
    const mistaken = isDoubtful ? findMistakenPowerLoad(powers, bench, kitOr(powers)) : [];
    return { system, origin: `power readings of ${describeLoads(powers)}`, findings: [...mistaken, ...findings] };
  }
  if ("transmissions" in measured) {
    const { loads, ...inferred } = inferFromS21(
      measured.transmissions,
      bench.guide,
      kitOr(measured.transmissions),
      warn,
    );
    return { ...inferred, origin: `S21 with ${describeLoads(loads)}` };
  }
  const read =
    "twoPorts" in measured
      ? { ...assembleSystem(measured.twoPorts, warn), origin: "three two-port measurements per state" }
      : { system: measured.system, findings: [], origin: "the files" };
  const system = measured.ports ? reorderPorts(read.system, measured.ports) : read.system;
  const ports = checkPorts(system, "system" in measured ? measured.channels : 1);
  return { system, origin: read.origin, findings: [...read.findings, ...ports] };
}
