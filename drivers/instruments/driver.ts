import type { ReadingUnit } from "../../core/detector/readings.ts";
import type { CoherentVna, Detector, ShifterControl, Source, XyStage } from "../roles.ts";
import type { LineDiscipline, SerialSettings } from "../transports/transport.ts";
import type { MessageSession } from "./message-session.ts";
import type { DaqPort } from "./daq-port.ts";
import type { DriverFields, FieldValues } from "./fields.ts";
import type { Link } from "./link.ts";
import type { RegisterPort } from "./register-port.ts";

export type MessageLink = Link<MessageSession>;

/** How an instrument is connected. A socket may be native, or a bridge to a serial port. A bus signals END (EOI). */
export type InterfaceKind = "serial" | "socket" | "bus";

export interface RoleImplementations {
  source: Source;
  shifter: ShifterControl;
  detector: Detector;
  vna: CoherentVna;
  stage: XyStage;
}

export type Role = keyof RoleImplementations;

/** What a role may use besides its own link. */
export interface RoleContext {
  /** The link to a DAQ device, such as Dev1. */
  daq(device: string): Link<DaqPort>;
  /** An analyzer found the tone this far from the frequency that the source was set to. */
  onOffset(hertz: number, offsetHz: number): void;
  /**
   * Asks the operator to set the shifter to this control value, and waits until they have. If `assumable`, an
   * unattended run may assume that it is there already.
   */
  askToPlace(instruction: string, control: number, assumable?: boolean): Promise<void>;
  /** Shared by the whole bench: the lock-in whose reference chops the source, if there is one. */
  chopper: { name?: string; start?(): Promise<void> | undefined };
}

export interface RoleDefinition<Implementation, L, F extends DriverFields = DriverFields> {
  fields: F;
  /** Settings that stored projects may hold, and that no longer have an effect. */
  retired?: string[];
  /** For a detector: the unit of its readings, known before `create` is called. */
  unit?: ReadingUnit | ((values: NoInfer<FieldValues<F>>) => ReadingUnit);
  /** Checks rules that span several fields, and throws an InputError. */
  check?(values: NoInfer<FieldValues<F>>): void;
  /** For a shifter: throws an InputError for a control value that `select` would refuse. */
  checkControl?(control: number, values: NoInfer<FieldValues<F>>): void;
  /** Builds the role's implementation. It must send nothing to the instrument. */
  create(link: L, values: FieldValues<F>, context: RoleContext): Implementation;
}

/** Ties the types of a role's values to its fields. */
export function role<Implementation, F extends DriverFields, L = MessageLink>(
  definition: RoleDefinition<Implementation, L, F>,
): RoleDefinition<Implementation, L> {
  return definition as unknown as RoleDefinition<Implementation, L>;
}

interface DriverOf<L> {
  title: string;
  /** An example resource string. */
  resource: string;
  roles: { [R in Role]?: RoleDefinition<RoleImplementations[R], L> };
}

export interface MessageDriver extends DriverOf<MessageLink> {
  medium: "messages";
  /** How the instrument differs from IEEE 488.2. `values` are the `shared` settings. */
  discipline?(values: FieldValues, line: InterfaceKind): Partial<LineDiscipline>;
  identify(io: MessageSession, values: FieldValues, line: InterfaceKind): Promise<string>;
  /** The serial settings of a new assignment, if the usual ones do not suit. */
  serial?: SerialSettings;
  /** One unit cannot serve as two parts at once. */
  singleRole?: boolean;
  /** Settings of the instrument itself, which all of its parts must agree on. */
  shared?: DriverFields;
  /** The commands that the user wrote in the settings. */
  ownCommands?(values: FieldValues): string[];
  /** As a detector it receives only its own source's signal. */
  needsOwnSource?: boolean;
}

export interface DaqDriver extends DriverOf<Link<DaqPort>> {
  medium: "daq";
}

export interface ModbusDriver extends DriverOf<Link<RegisterPort>> {
  medium: "modbus";
  identify(port: RegisterPort): Promise<string>;
}

/** A part that is operated by hand, and so has no resource. */
export interface ManualDriver extends DriverOf<undefined> {
  medium: "none";
}

export type Driver = MessageDriver | DaqDriver | ModbusDriver | ManualDriver;
