// One instrument's connection, shared by all of its roles. After any fault the link reconnects and sets the instrument
// up again. So a late reply cannot answer a later query, and a preset or a power cycle is repaired.
import { InputError, onceEach, quoted, type Warn } from "../../core/errors.ts";
import { taskQueue } from "../../core/task-queue.ts";
import type { Clock } from "../clock.ts";
import { InstrumentError, NeverReached, RefusedSetting } from "../roles.ts";
import { TransportError, type TransportFault } from "../transports/transport.ts";

/** A reply that cannot be used, or an error that the instrument reports. */
export class ExchangeFault extends Error {
  override name = "ExchangeFault";

  constructor(
    message: string,
    readonly remedy = "Check the cable, and that no other program is talking to it",
    /** The command at fault, if that is not the last one sent. */
    readonly command?: string,
  ) {
    super(message);
  }
}

/** The instrument communicates properly, but refuses a command or a value. */
export class RefusedCommand extends ExchangeFault {}

/** A fault that is never retried, because a retry could do harm. */
export class NonRetryableFault extends ExchangeFault {}

export type Traffic = (direction: "sent" | "received" | "note", text: string) => void;

/** What a port reports to its link. `sending` throws once the exchange has been stopped or the connection dropped. */
export interface Monitor {
  sending(command: string): void;
  received(reply: string): void;
  /** Warns the user of something that does not stop the exchange. */
  warn: Warn;
}

interface Connector<Port> {
  open(monitor: Monitor): Promise<Port>;
  /** Rejects if this is not the kind of instrument that was assigned. */
  identify(port: Port): Promise<string>;
}

export interface LinkOptions {
  clock: Clock;
  traffic?: Traffic;
  warn?: Warn;
}

/** Seconds to wait before each further try. */
const BACK_OFF = [0.1, 0.5];
/** How long Stop waits for a reply under way before it drops the link. */
const GRACE_MS = 1000;

const REMEDIES: Record<TransportFault, string> = {
  timeout: "Check that it is switched on and at this address, or allow a longer timeout",
  disconnected: "Check its power, its cable and the address",
  protocol: "Check that this address belongs to the instrument",
  unavailable: "",
};

export class Link<Port extends { close(): Promise<void> }> {
  /** The instrument's last answer to its identity query. */
  identity: string | undefined;
  /** Aborts exchanges, except those that make the bench safe. */
  stop: AbortSignal | undefined;
  readonly clock: Clock;
  /** Tells the user once, under the instrument's name. */
  readonly warn: Warn;

  private readonly traffic: Traffic | undefined;
  private readonly setUps: ((port: Port) => Promise<void>)[] = [];
  private connection: { port?: Port; ready: boolean; signal?: AbortSignal } | undefined;
  private command: string | undefined;
  private readonly enqueue = taskQueue();
  private closing: Promise<unknown> = Promise.resolve();

  constructor(
    readonly name: string,
    private readonly connector: Connector<Port>,
    { clock, traffic, warn }: LinkOptions,
  ) {
    this.clock = clock;
    this.traffic = traffic;
    this.warn = onceEach((message) => warn?.(`${name}: ${message}`));
  }

  /** Whether it is connected and set up. */
  get ready(): boolean {
    return this.connection?.ready === true;
  }

  /** Adds a set-up step, which must bring the instrument from any state to the one that a role needs. */
  onSetUp(setUp: (port: Port) => Promise<void>, position: "first" | "last" = "last"): void {
    this.setUps.splice(position === "first" ? 0 : this.setUps.length, 0, setUp);
  }

  /** The next exchange sets the instrument up again. */
  invalidateSetUp(): void {
    if (this.connection) this.connection.ready = false;
  }

  /**
   * Runs `work` once the instrument is connected and set up, and retries it after a fault. It must be safe to repeat.
   */
  exchange<T>(work: (port: Port) => Promise<T>): Promise<T> {
    return this.enqueue(() => this.retry(work, true, this.stop));
  }

  /**
   * An exchange that Stop must not cut short, since that would drop the connection. After Stop the caller waits only
   * for the grace period, while the work runs to its end.
   */
  async uninterruptibleExchange<T>(work: (port: Port) => Promise<T>): Promise<T> {
    const { stop } = this;
    stop?.throwIfAborted();
    return withGracePeriod(
      this.enqueue(() => this.retry(work, true, undefined)),
      stop,
    );
  }

  /** Resolves once every exchange so far has ended. */
  idle(): Promise<void> {
    return this.enqueue(async () => {});
  }

  /** An exchange that makes the bench safe. It ignores Stop, and skips the set-up, which might fail. */
  safetyExchange<T>(work: (port: Port) => Promise<T>): Promise<T> {
    return this.enqueue(() => this.retry(work, false, undefined));
  }

  /** Connects, and changes no setting beyond what a device clear does. */
  identify(): Promise<string> {
    return this.enqueue(() => this.retry(() => Promise.resolve(this.identity!), false, this.stop));
  }

  /** Closes the connection. A later exchange connects again. */
  close(): Promise<void> {
    return this.enqueue(async () => {
      this.drop();
      await this.closing;
    });
  }

  private async retry<T>(work: (port: Port) => Promise<T>, setUp: boolean, signal?: AbortSignal): Promise<T> {
    for (let tries = 0; ; tries++) {
      signal?.throwIfAborted();
      try {
        return await withGracePeriod(this.attempt(work, setUp, signal), signal);
      } catch (error) {
        this.drop();
        signal?.throwIfAborted();
        if (!(error instanceof ExchangeFault || error instanceof TransportError)) throw error;
        this.traffic?.("note", error.message);
        const nonRetryable =
          error instanceof ExchangeFault ? error instanceof NonRetryableFault : error.fault === "unavailable";
        if (nonRetryable || tries === BACK_OFF.length) throw this.explain(error);
        await this.clock.sleep(BACK_OFF[tries]);
      }
    }
  }

  private async attempt<T>(work: (port: Port) => Promise<T>, setUp: boolean, signal?: AbortSignal): Promise<T> {
    const connection = (this.connection ??= { ready: false });
    connection.signal = signal;
    this.command = undefined;
    const requireLive = (): void => {
      connection.signal?.throwIfAborted();
      if (connection !== this.connection) throw new InputError("the link was closed");
    };
    if (!connection.port) {
      await this.closing;
      const port = await this.connector.open({
        sending: (command) => {
          requireLive();
          this.command = command;
          this.traffic?.("sent", command);
        },
        received: (reply) => this.traffic?.("received", reply),
        warn: this.warn,
      });
      // Stop gave up on this connection while it was being made.
      if (connection !== this.connection) await port.close();
      connection.port = port;
      requireLive();
      this.identity = await this.connector.identify(port);
    }
    if (setUp && !connection.ready) {
      for (const step of this.setUps) await step(connection.port);
      connection.ready = true;
    }
    return work(connection.port);
  }

  private drop(): void {
    const port = this.connection?.port;
    this.connection = undefined;
    if (port) this.closing = port.close();
  }

  private explain(error: ExchangeFault | TransportError): InstrumentError {
    const command = (error instanceof ExchangeFault && error.command) || this.command;
    const remedy = error instanceof ExchangeFault ? error.remedy : REMEDIES[error.fault];
    const cause = `${this.name}${command ? `, command ${quoted(command)}` : ""}: ${error.message.replace(/\.$/, "")}.`;
    const Kind =
      this.identity === undefined ? NeverReached : error instanceof RefusedCommand ? RefusedSetting : InstrumentError;
    return new Kind(remedy ? `${cause} ${remedy}.` : cause);
  }
}

function withGracePeriod<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    let timer: NodeJS.Timeout | undefined;
    const giveUp = (): void => void (timer = setTimeout(() => reject(signal.reason), GRACE_MS));
    signal.addEventListener("abort", giveUp, { once: true });
    void work.then(resolve, reject).finally(() => {
      clearTimeout(timer);
      signal.removeEventListener("abort", giveUp);
    });
  });
}
