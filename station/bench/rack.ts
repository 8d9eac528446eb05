import type { ToneOffset } from "../../core/detector/frequency-error.ts";
import type { Warn } from "../../core/errors.ts";
import type { Clock } from "../../drivers/clock.ts";
import { openDaq } from "../../drivers/daq/open.ts";
import { type Assignment, assignmentsOf, type Part } from "../../drivers/instruments/assignments.ts";
import { type BenchPlan, instrumentBench, sourceOf } from "../../drivers/instruments/bench.ts";
import { Connections, type LinkServices } from "../../drivers/instruments/connections.ts";
import type { Bench, Source } from "../../drivers/roles.ts";
import { openModbus } from "../../drivers/transports/modbus.ts";
import { openTransport } from "../../drivers/transports/open.ts";
import type { ProjectSettings } from "../project/schema/settings.ts";
import { requireApproved } from "./approvals.ts";
import { readLibraries } from "./libraries.ts";

interface TrafficEntry {
  /** Counts from the station's start. */
  number: number;
  /** In milliseconds since 1970. */
  time: number;
  instrument: string;
  direction: "sent" | "received" | "note";
  text: string;
}

const TRAFFIC_KEPT = 500;
const LONGEST_ENTRY = 160;

/** Connects to the project's instruments, and logs the traffic with them. */
export class Rack {
  private traffic: TrafficEntry[] = [];
  private readonly offsets = new Map<number, number>();

  constructor(
    private readonly clock: Clock,
    private readonly warn: Warn,
  ) {}

  /** The latest traffic, and where an analyzer last found the tone at each frequency. */
  get log(): { traffic: TrafficEntry[]; offsets: ToneOffset[] } {
    return { traffic: this.traffic.slice(-TRAFFIC_KEPT), offsets: [...this.offsets].sort(([a], [b]) => a - b) };
  }

  async bench({ instruments, bench }: Readonly<ProjectSettings>, prompt?: BenchPlan["prompt"]): Promise<Bench> {
    await requireApproved(assignmentsOf(instruments.assignments, bench));
    this.offsets.clear();
    return instrumentBench(
      { ...instruments, layout: bench, prompt, onOffset: (hertz, offset) => this.offsets.set(hertz, offset) },
      await this.wiring(instruments.timeoutSeconds),
    );
  }

  /**
   * Connects to the source alone, without setting it up, and disconnects after `work`. `signal` ends the wait for its
   * reply.
   */
  withSource<T>(
    { instruments, bench }: Readonly<ProjectSettings>,
    work: (source: Source) => Promise<T>,
    signal?: AbortSignal,
  ): Promise<T> {
    return this.briefly(instruments.timeoutSeconds, async (connections) => {
      const { source, oscillator } = assignmentsOf(instruments.assignments, bench);
      await requireApproved({ source, oscillator });
      const driver = sourceOf({ ...instruments, layout: bench }, connections);
      for (const link of connections.all) link.stop = signal;
      await connections.to(source!).identify();
      return work(driver);
    });
  }

  /** The instrument's identification string. */
  async identify(part: Part, assignment: Assignment, timeoutSeconds: number): Promise<string> {
    await requireApproved({ [part]: assignment });
    return this.briefly(timeoutSeconds, (connections) => connections.to(assignment).identify());
  }

  private async briefly<T>(timeoutSeconds: number, work: (connections: Connections) => Promise<T>): Promise<T> {
    const connections = new Connections(await this.wiring(timeoutSeconds));
    try {
      return await work(connections);
    } finally {
      await connections.close();
    }
  }

  private async wiring(timeoutSeconds: number): Promise<LinkServices> {
    const { visa, daqmx, preferVisa } = await readLibraries();
    return {
      clock: this.clock,
      timeoutSeconds,
      openTransport: (resource, own) =>
        openTransport(resource, { visaLibrary: visa || undefined, preferVisa, timeoutSeconds, ...own }),
      openModbus: (resource) => openModbus(resource, timeoutSeconds),
      warn: this.warn,
      openDaq: () => openDaq({ library: daqmx || undefined }),
      traffic: (instrument, direction, whole) => {
        const text = whole.length > LONGEST_ENTRY ? `${whole.slice(0, LONGEST_ENTRY)}…` : whole;
        const number = (this.traffic.at(-1)?.number ?? 0) + 1;
        this.traffic.push({ number, time: Date.now(), instrument, direction, text });
        if (this.traffic.length > 2 * TRAFFIC_KEPT) this.traffic = this.traffic.slice(-TRAFFIC_KEPT);
      },
    };
  }
}
