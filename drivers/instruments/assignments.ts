// Who plays each part on a bench.
import type { ReadingUnit } from "../../core/detector/readings.ts";
import { about, ignoreWarnings, InputError } from "../../core/errors.ts";
import { modbusEndpoint } from "../transports/modbus.ts";
import { parseResource } from "../transports/resource.ts";
import type { TransportOptions } from "../transports/transport.ts";
import { type DriverName, DRIVERS } from "./catalogue.ts";
import { DAQ_DEVICE } from "./daq-port.ts";
import type { Role, RoleDefinition } from "./driver.ts";
import { resolveValues, type Values } from "./fields.ts";

export const PARTS = {
  source: { title: "Source", role: "source", required: true },
  shifter: { title: "Shifter control", role: "shifter", required: true },
  detector: { title: "Detector", role: "detector", required: true },
  secondDetector: { title: "Second detector", role: "detector", required: false },
  vna: { title: "Coherent VNA", role: "vna", required: false },
} as const satisfies Record<string, { title: string; role: Role; required: boolean }>;

export type Part = keyof typeof PARTS;

export const PART_NAMES = Object.keys(PARTS) as Part[];

export interface Assignment {
  driver: DriverName;
  /** A VISA resource string, or a DAQ device's name. Empty until the user gives one: no address is ever guessed. */
  resource: string;
  /** Those that differ from the driver's defaults. */
  settings: Values;
  serial?: TransportOptions["serial"];
  /** False for an instrument on a bus that a device clear upsets. */
  deviceClear?: boolean;
}

export type Assignments = { [P in Part]?: Assignment };

/** The driver's definition of a part and its checked settings. It connects to nothing. */
export function resolveAssignment(part: Part, { driver, resource, settings }: Assignment) {
  const { title, medium, roles } = DRIVERS[driver];
  const definition = roles[PARTS[part].role] as RoleDefinition<unknown, unknown> | undefined;
  if (!definition) throw new InputError(`the ${title} cannot be the ${PARTS[part].title.toLowerCase()}`);
  if (resource && medium === "messages") parseResource(resource);
  if (resource && medium === "modbus") modbusEndpoint(resource);
  if (resource && medium === "daq" && !DAQ_DEVICE.pattern.test(resource)) {
    throw new InputError(`a DAQ's resource is ${DAQ_DEVICE.rule}`);
  }
  const current = Object.entries(settings).filter(([key]) => !definition.retired?.includes(key));
  const values = resolveValues(definition.fields, Object.fromEntries(current));
  definition.check?.(values);
  return { definition, values };
}

/** Whether all is known that is needed to reach it. */
export function isReachable(assignment: Assignment | undefined): assignment is Assignment {
  return assignment !== undefined && (assignment.resource !== "" || DRIVERS[assignment.driver].medium === "none");
}

/** The unit that a detector reads in. */
export function unitOf(detector: Assignment): ReadingUnit {
  const { definition, values } = resolveAssignment("detector", detector);
  return typeof definition.unit === "function" ? definition.unit(values) : definition.unit!;
}

/** The commands that the user, or whoever made the project, wrote for it. */
export function ownCommandsOf(part: Part, assignment: Assignment): string[] {
  const driver = DRIVERS[assignment.driver];
  return (driver.medium === "messages" && driver.ownCommands?.(resolveAssignment(part, assignment).values)) || [];
}

/** Spellings of one instrument's resource give one key. */
export function instrumentKey({ driver, resource }: Pick<Assignment, "driver" | "resource">): string {
  const name = resource.trim().toLowerCase();
  if (DRIVERS[driver].medium === "daq") return `daq ${name}`;
  const parsed = parseResource(resource);
  if (parsed.kind !== "visa") return JSON.stringify(parsed).toLowerCase();
  return name.replace(/::instr$/, "").replace(/^([a-z]+)::/, "$10::");
}

/** Throws an InputError unless these instruments can sweep these states. */
export function checkBench(assignments: Assignments, controls: readonly number[]): void {
  const seen = new Map<string, Assignment>();
  for (const part of PART_NAMES) {
    const assignment = assignments[part];
    const { title, role, required } = PARTS[part];
    // A VNA's address is asked for only when it is used.
    const assigned = assignment !== undefined;
    if (!isReachable(assignment) && (required || (assigned && role !== "vna"))) {
      const lack = assigned ? "has no resource" : "is not assigned";
      throw new InputError(`the ${title.toLowerCase()} ${lack}; set it on the Instruments screen`);
    }
    if (!isReachable(assignment)) continue;
    const { definition, values } = about(title, ignoreWarnings, () => resolveAssignment(part, assignment));
    for (const control of controls) definition.checkControl?.(control, values);

    const driver = DRIVERS[assignment.driver];
    if (driver.medium === "none") continue;
    const key = instrumentKey(assignment);
    const other = seen.get(key);
    if (driver.medium !== "daq" && other && other.driver !== assignment.driver) {
      throw new InputError(
        `the ${DRIVERS[other.driver].title} and the ${driver.title} have one resource; give each its own`,
      );
    }
    seen.set(key, assignment);
    if (driver.medium !== "messages") continue;
    if (other && driver.playsOnePart)
      throw new InputError(`one ${driver.title} plays one part at a time; use a second unit`);
    for (const [name, field] of Object.entries(other ? (driver.shared ?? {}) : {})) {
      if ((other!.settings[name] ?? field.default) !== values[name])
        throw new InputError(
          `the parts at ${assignment.resource} differ in "${field.label}"; make that the same in each`,
        );
    }
    if (role !== "detector") continue;
    if (driver.needsOwnSource && key !== instrumentKey(assignments.source!)) {
      throw new InputError(`the ${driver.title} detects only its own signal; make it the source too`);
    }
    if (part === "secondDetector" && key === instrumentKey(assignments.detector!)) {
      throw new InputError("the two detectors are one instrument; choose another for the second");
    }
  }
}
