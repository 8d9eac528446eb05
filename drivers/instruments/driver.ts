import type { ReadingUnit } from "../../core/detector/readings.ts";
import type { CoherentVna, Detector, ShifterControl, Source, XyStage } from "../roles.ts";
import type { Discipline, SerialSettings } from "../transports/transport.ts";
import type { Conversation } from "./conversation.ts";
import type { DaqPort } from "./daq-port.ts";
import type { Fields, Values } from "./fields.ts";
import type { Link } from "./link.ts";
import type { RegisterPort } from "./register-port.ts";

export type MessageLink = Link<Conversation>;

/** What reaches an instrument. A socket may be its own, or a bridge to its serial port. A bus has an end signal. */
export type Line = "serial" | "socket" | "bus";

export interface RoleImplementations {
  source: Source;
  shifter: ShifterControl;
  detector: Detector;
  vna: CoherentVna;
  stage: XyStage;
}

export type Role = keyof RoleImplementations;

/** What a role may use besides its own link. */
export interface Surroundings {
  /** The link to a DAQ device, such as Dev1. */
  daq(device: string): Link<DaqPort>;
  /** An analyzer found the tone this far from the frequency that the source was set to. */
  onOffset(hertz: number, offsetHz: number): void;
  /** Asks a person to put the shifter at this control value, and waits until they have. If `assumable`, a program need not. */
  place(instruction: string, control: number, assumable?: boolean): Promise<void>;
  /** One for the whole bench: the instrument whose reference chops the source, if there is one. */
  chopper: { name?: string; start?(): Promise<void> | undefined };
}

export interface RoleDefinition<Player, L, F extends Fields = Fields> {
  fields: F;
  /** Settings that stored projects may hold, and that no longer have an effect. */
  retired?: string[];
  /** A detector's; the same as the one that `create` gives it. */
  unit?: ReadingUnit | ((values: NoInfer<Values<F>>) => ReadingUnit);
  /** For what the fields cannot say one by one. It throws an InputError. */
  check?(values: NoInfer<Values<F>>): void;
  /** A shifter's: throws an InputError for a control value that `select` would refuse. */
  checkControl?(control: number, values: NoInfer<Values<F>>): void;
  /** Sends nothing. */
  create(link: L, values: Values<F>, surroundings: Surroundings): Player;
}

/** Ties the types of a role's values to its fields. */
export function role<Player, F extends Fields, L = MessageLink>(
  definition: RoleDefinition<Player, L, F>,
): RoleDefinition<Player, L> {
  return definition as unknown as RoleDefinition<Player, L>;
}

interface DriverOf<L> {
  title: string;
  /** An example of its resource. */
  resource: string;
  roles: { [R in Role]?: RoleDefinition<RoleImplementations[R], L> };
}

export interface MessageDriver extends DriverOf<MessageLink> {
  medium: "messages";
  /** Where it departs from IEEE 488.2. `values` are those of `shared`. */
  discipline?(values: Values, line: Line): Partial<Discipline>;
  identify(io: Conversation, values: Values, line: Line): Promise<string>;
  /** What a new assignment's serial port is set to, where the usual settings do not serve. */
  serial?: SerialSettings;
  /** One unit plays one part. */
  playsOnePart?: boolean;
  /** Settings of the instrument itself, which all of its parts must agree on. */
  shared?: Fields;
  /** The commands that its settings hold, where the user wrote them. */
  ownCommands?(values: Values): string[];
  /** As a detector it hears only its own source. */
  needsOwnSource?: boolean;
}

export interface DaqDriver extends DriverOf<Link<DaqPort>> {
  medium: "daq";
}

export interface ModbusDriver extends DriverOf<Link<RegisterPort>> {
  medium: "modbus";
  identify(port: RegisterPort): Promise<string>;
}

/** A person, who has no resource. */
export interface ManualDriver extends DriverOf<undefined> {
  medium: "none";
}

export type Driver = MessageDriver | DaqDriver | ModbusDriver | ManualDriver;
