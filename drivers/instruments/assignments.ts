// The parts of a bench, and the instrument that is assigned to each.
import type { ReadingUnit } from "../../core/detector/readings.ts";
import { about, ignoreWarnings, InputError } from "../../core/errors.ts";
import type { BenchLayout } from "../layout.ts";
import { modbusEndpoint } from "../transports/modbus.ts";
import { parseResource } from "../transports/resource.ts";
import type { TransportOptions } from "../transports/transport.ts";
import { type DriverName, DRIVERS } from "./catalogue.ts";
import { DAQ_DEVICE } from "./daq-port.ts";
import type { Role, RoleDefinition } from "./driver.ts";
import { resolveValues, type FieldValues } from "./fields.ts";

const channel = (number: number) => ({ title: `Channel ${number}`, role: "detector" }) as const;

export const PARTS = {
  source: { title: "Source", role: "source" },
  oscillator: { title: "Local oscillator", role: "source" },
  shifter: { title: "Shifter control", role: "shifter" },
  detector: { title: "Detector", role: "detector" },
  channel2: channel(2),
  channel3: channel(3),
  channel4: channel(4),
  channel5: channel(5),
  channel6: channel(6),
  channel7: channel(7),
  channel8: channel(8),
  reference: { title: "Reference detector", role: "detector" },
  secondDetector: { title: "Second detector", role: "detector" },
  vna: { title: "Coherent VNA", role: "vna" },
  /** Only a scan uses the stage, so `partsOf` never lists it. */
  stage: { title: "XY stage", role: "stage" },
} as const satisfies Record<string, { title: string; role: Role }>;

export type Part = keyof typeof PARTS;

export const PART_NAMES = Object.keys(PARTS) as Part[];

/** The first channel is the part `detector`. */
export const channelParts = (channels: number): Part[] =>
  PART_NAMES.slice(PART_NAMES.indexOf("detector")).slice(0, channels);

/** The parts that this bench has. An instrument that is assigned to any other part is never contacted. */
export function partsOf({
  states,
  channels,
  reference,
  maps,
}: BenchLayout): { part: Part; title: string; required: boolean }[] {
  const measuring = channelParts(channels);
  const needed: Part[] = ["source", ...measuring];
  if (maps.oscillator) needed.push("oscillator");
  if (states.length > 1) needed.push("shifter");
  if (reference) needed.push("reference");
  const optional: Part[] = channels === 1 ? ["secondDetector", "vna"] : [];
  return PART_NAMES.filter((part) => needed.includes(part) || optional.includes(part)).map((part) => ({
    part,
    title: part === "detector" && channels > 1 ? channel(1).title : PARTS[part].title,
    required: needed.includes(part),
  }));
}

export interface Assignment {
  driver: DriverName;
  /** A VISA resource string, or a DAQ device's name. Empty until the user gives one: no address is ever guessed. */
  resource: string;
  /** The settings that differ from the driver's defaults. */
  settings: FieldValues;
  serial?: TransportOptions["serial"];
  /** False for an instrument on a bus that a device clear upsets. */
  deviceClear?: boolean;
}

export type Assignments = { [P in Part]?: Assignment };

/** The driver's definition of the part's role, and the validated settings. It connects to nothing. */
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

/** Whether the part is assigned, and has a resource if its driver needs one. */
export function isReachable(assignment: Assignment | undefined): assignment is Assignment {
  return assignment !== undefined && (assignment.resource !== "" || DRIVERS[assignment.driver].medium === "none");
}

/** The unit that a detector reads in. */
export function unitOf(detector: Assignment): ReadingUnit {
  const { definition, values } = resolveAssignment("detector", detector);
  return typeof definition.unit === "function" ? definition.unit(values) : definition.unit!;
}

/** The custom commands in an assignment, written by the user or by the project's author. */
export function ownCommandsOf(part: Part, assignment: Assignment): string[] {
  const driver = DRIVERS[assignment.driver];
  return (driver.medium === "messages" && driver.ownCommands?.(resolveAssignment(part, assignment).values)) || [];
}

/** Gives the same key for every spelling of an instrument's resource. */
export function instrumentKey({ driver, resource }: Pick<Assignment, "driver" | "resource">): string {
  const name = resource.trim().toLowerCase();
  if (DRIVERS[driver].medium === "daq") return `daq ${name}`;
  const parsed = parseResource(resource);
  if (parsed.kind !== "visa") return JSON.stringify(parsed).toLowerCase();
  return name.replace(/::instr$/, "").replace(/^([a-z]+)::/, "$10::");
}

/** The assignments of the parts that this bench has. */
export function assignmentsOf(assignments: Assignments, layout: BenchLayout): Assignments {
  return Object.fromEntries(
    partsOf(layout).flatMap(({ part }) => (assignments[part] ? [[part, assignments[part]]] : [])),
  );
}

/** Throws an InputError unless these instruments can sweep this bench. */
export function checkBench(assignments: Assignments, layout: BenchLayout): void {
  const seen = new Map<string, Assignment>();
  /** For each input or output of an instrument, the part that uses it. */
  const users = new Map<string, string>();
  for (const { part, title, required } of partsOf(layout)) {
    const [assignment, { role }] = [assignments[part], PARTS[part]];
    const named = `${title.startsWith("Channel") ? "" : "the "}${title.toLowerCase()}`;
    // A VNA's address is asked for only when it is used.
    const assigned = assignment !== undefined;
    if (!isReachable(assignment) && (required || (assigned && role !== "vna"))) {
      const problem = assigned ? "has no resource" : "is not assigned";
      throw new InputError(`${named} ${problem}; set it on the Instruments screen`);
    }
    if (!isReachable(assignment)) continue;
    const { definition, values } = about(title, ignoreWarnings, () => resolveAssignment(part, assignment));
    for (const control of layout.states) definition.checkControl?.(control, values);
    if (part.startsWith("channel") && unitOf(assignment) !== unitOf(assignments.detector!)) {
      throw new InputError(
        `${named} reads in ${unitOf(assignment)} and channel 1 in ${unitOf(assignments.detector!)}; read every channel in one unit`,
      );
    }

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
    const input = driver.medium === "messages" ? String(ownCommandsOf(part, assignment)) : values.input;
    const user = users.get(`${key} ${role} ${input}`);
    if (user) {
      const what = driver.medium === "messages" ? "one instrument" : `one input, ${input}`;
      throw new InputError(`${user} and ${named} are ${what} at ${assignment.resource}; give each its own`);
    }
    users.set(`${key} ${role} ${input}`, named);
    if (driver.medium !== "messages") continue;
    if (other && driver.singleRole)
      throw new InputError(`one ${driver.title} serves as one part at a time; use a second unit`);
    for (const [name, field] of Object.entries(other ? (driver.shared ?? {}) : {})) {
      if ((other!.settings[name] ?? field.default) !== values[name])
        throw new InputError(
          `the parts at ${assignment.resource} differ in "${field.label}"; make that the same in each`,
        );
    }
    if (role === "detector" && driver.needsOwnSource && key !== instrumentKey(assignments.source!)) {
      throw new InputError(`the ${driver.title} detects only its own signal; make it the source too`);
    }
  }
}

/** The stage needs a controller of its own: a shifter on the same one would move Z, or upset the step count. */
export function checkStage(stage: Assignment | undefined, others: Assignments): void {
  if (!isReachable(stage)) return;
  const shared = PART_NAMES.find(
    (part) => others[part]?.resource && instrumentKey(others[part]) === instrumentKey(stage),
  );
  if (shared)
    throw new InputError(
      `the XY stage and the ${PARTS[shared].title.toLowerCase()} have one resource; give each its own`,
    );
}
