import { InputError, type Warn } from "../../core/errors.ts";
import type { Clock } from "../clock.ts";
import type { Daq } from "../daq/board.ts";
import type { Registers } from "../transports/modbus.ts";
import { IEEE_488, type Transport, type TransportOptions } from "../transports/transport.ts";
import { type Assignment, instrumentKey } from "./assignments.ts";
import { DRIVERS } from "./catalogue.ts";
import { MessageSession } from "./message-session.ts";
import { DaqPort } from "./daq-port.ts";
import type { InterfaceKind, MessageDriver, MessageLink } from "./driver.ts";
import { Link, type LinkOptions, type Traffic } from "./link.ts";
import { RegisterPort } from "./register-port.ts";

/** What links need from their host. Nothing is opened until a role is first used. */
export interface LinkServices {
  clock: Clock;
  timeoutSeconds: number;
  openTransport(resource: string, options: Pick<TransportOptions, "serial" | "discipline">): Promise<Transport>;
  openModbus(resource: string): Promise<Registers>;
  openDaq(): Promise<Daq>;
  traffic?(instrument: string, ...entry: Parameters<Traffic>): void;
  warn?: Warn;
}

type AnyLink = MessageLink | Link<DaqPort> | Link<RegisterPort>;

const optionsFor = (title: string, services: LinkServices): LinkOptions => ({
  clock: services.clock,
  traffic: services.traffic?.bind(services, title),
  warn: services.warn,
});

/** One link for each instrument, however many parts it serves. */
export class Connections {
  private readonly links = new Map<string, AnyLink>();

  constructor(private readonly services: LinkServices) {}

  get all(): AnyLink[] {
    return [...this.links.values()];
  }

  to(assignment: Assignment): AnyLink {
    if (!assignment.resource)
      throw new InputError(`the ${DRIVERS[assignment.driver].title} has no resource; set it on the Instruments screen`);
    const key = instrumentKey(assignment);
    const link = this.links.get(key) ?? this.link(assignment);
    this.links.set(key, link);
    return link;
  }

  async close(): Promise<void> {
    await Promise.all(this.all.map((link) => link.close()));
  }

  private link(assignment: Assignment): AnyLink {
    const [{ services }, { resource }, driver] = [this, assignment, DRIVERS[assignment.driver]];
    // In the traffic log, further instruments of the same kind are labelled with their addresses.
    const isSecondOfKind = this.all.some(({ name }) => name.startsWith(`${driver.title} at `));
    const label = isSecondOfKind ? `${driver.title} at ${resource}` : driver.title;
    if (driver.medium === "messages") return messageLink(driver, assignment, services, label);
    if (driver.medium === "modbus") {
      return new Link<RegisterPort>(
        `${driver.title} at ${resource}`,
        {
          open: async (monitor) => new RegisterPort(await services.openModbus(resource), monitor),
          identify: driver.identify,
        },
        optionsFor(label, services),
      );
    }
    return new Link<DaqPort>(
      `DAQ ${resource}`,
      {
        open: async (monitor) => new DaqPort(await services.openDaq(), resource, monitor),
        identify: (port) => port.identify(),
      },
      optionsFor(`DAQ ${resource}`, services),
    );
  }
}

export function messageLink(
  driver: Pick<MessageDriver, "title" | "identify" | "discipline" | "shared">,
  { resource, serial, settings, deviceClear = true }: Omit<Assignment, "driver">,
  services: LinkServices,
  label = driver.title,
): MessageLink {
  const { title, shared = {} } = driver;
  const values = Object.fromEntries(
    Object.entries(shared).map(([key, field]) => [key, settings[key] ?? field.default]),
  );
  const line: InterfaceKind = /^\s*ASRL/i.test(resource) ? "serial" : /::SOCKET\s*$/i.test(resource) ? "socket" : "bus";
  const discipline = { ...IEEE_488, deviceClear, ...driver.discipline?.(values, line) };
  return new Link<MessageSession>(
    `${title} at ${resource}`,
    {
      async open(monitor) {
        const transport = await services.openTransport(resource, { serial, discipline });
        try {
          // An old reply may be waiting: on a bus, a reply outlives the connection that asked for it.
          await transport.clear();
        } catch (error) {
          await transport.close();
          throw error;
        }
        return new MessageSession(transport, monitor, services.clock, services.timeoutSeconds);
      },
      identify: (io) => driver.identify(io, values, line),
    },
    optionsFor(label, services),
  );
}
