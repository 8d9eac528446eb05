import { InputError } from "../../core/errors.ts";
import type { Clock } from "../clock.ts";
import type { Daq } from "../daq/board.ts";
import type { Transport } from "../transports/transport.ts";
import { type Assignment, instrumentKey } from "./assignments.ts";
import { DRIVERS } from "./catalogue.ts";
import { Conversation } from "./conversation.ts";
import { DaqPort } from "./daq-port.ts";
import type { MessageDriver, MessageLink } from "./driver.ts";
import { Link, type Traffic } from "./link.ts";

/** How links reach the outside. Nothing here is called before a role is used. */
export interface Wiring {
  clock: Clock;
  timeoutSeconds: number;
  openTransport(resource: string, serial: Assignment["serial"]): Promise<Transport>;
  openDaq(): Promise<Daq>;
  traffic?(instrument: string, ...entry: Parameters<Traffic>): void;
}

type Address = Omit<Assignment, "settings">;

/** One link for each instrument, however many parts it plays. */
export class Connections {
  private readonly links = new Map<string, MessageLink | Link<DaqPort>>();

  constructor(private readonly wiring: Wiring) {}

  get all(): (MessageLink | Link<DaqPort>)[] {
    return [...this.links.values()];
  }

  to(address: Address): MessageLink | Link<DaqPort> {
    const driver = DRIVERS[address.driver];
    if (!address.resource)
      throw new InputError(`the ${driver.title} has no resource; set it on the Instruments screen`);
    const key = instrumentKey(address);
    const link =
      this.links.get(key) ??
      (driver.medium === "daq" ? this.daqLink(address.resource) : messageLink(driver, address, this.wiring));
    this.links.set(key, link);
    return link;
  }

  async close(): Promise<void> {
    await Promise.all(this.all.map((link) => link.close()));
  }

  private daqLink(device: string): Link<DaqPort> {
    const { wiring } = this;
    return new Link<DaqPort>(
      `DAQ ${device}`,
      {
        open: async (monitor) => new DaqPort(await wiring.openDaq(), device, monitor),
        identify: (port) => port.identify(),
      },
      { clock: wiring.clock, traffic: wiring.traffic?.bind(wiring, `DAQ ${device}`) },
    );
  }
}

export function messageLink(
  { title, identify }: Pick<MessageDriver, "title" | "identify">,
  { resource, serial }: Omit<Address, "driver">,
  wiring: Wiring,
): MessageLink {
  return new Link<Conversation>(
    `${title} at ${resource}`,
    {
      async open(monitor) {
        const transport = await wiring.openTransport(resource, serial);
        try {
          // A reply may be waiting from before: on a bus it outlives the connection.
          await transport.clear();
        } catch (error) {
          await transport.close();
          throw error;
        }
        return new Conversation(transport, monitor, wiring.timeoutSeconds);
      },
      identify,
    },
    { clock: wiring.clock, traffic: wiring.traffic?.bind(wiring, title) },
  );
}
