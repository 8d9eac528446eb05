// One instrument's connection, shared by all of its roles. After any fault the link reconnects and sets the instrument
// up again. So a late reply cannot answer a later query, and a preset or a power cycle is repaired.
import { InputError, onceEach, quoted, type Warn } from "../../core/errors.ts";
import { takingTurns } from "../../core/turns.ts";
import type { Clock } from "../clock.ts";
import { InstrumentError, NeverReached, RefusedSetting } from "../roles.ts";
import { TransportError, type TransportFault } from "../transports/transport.ts";

/** A reply that cannot be used, or an error that the instrument reports. */
export class Fault extends Error {
  override name = "Fault";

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
export class RefusedCommand extends Fault {}

/** A fault that is never retried, because a retry could do harm. */
export class LastingFault extends Fault {}

export type Traffic = (direction: "sent" | "received" | "note", text: string) => void;

/** What a port reports to its link. `sending` throws once the exchange has been stopped or the connection dropped. */
export interface Monitor {
  sending(command: string): void;
  received(reply: string): void;
  /** Warns the user of something that does not stop the exchange. */
  warn: Warn;
}

interface Endpoint<Port> {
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
  private session: { port?: Port; ready: boolean; signal?: AbortSignal } | undefined;
  private command: string | undefined;
  private readonly enqueue = takingTurns();
  private closing: Promise<unknown> = Promise.resolve();

  constructor(
    readonly name: string,
    private readonly endpoint: Endpoint<Port>,
    { clock, traffic, warn }: LinkOptions,
  ) {
    this.clock = clock;
    this.traffic = traffic;
    this.warn = onceEach((message) => warn?.(`${name}: ${message}`));
  }

  /** Whether it is connected and set up. */
  get ready(): boolean {
    return this.session?.ready === true;
  }

  /** Adds a set-up step, which must bring the instrument from any state to the one that a role needs. */
  onSetUp(setUp: (port: Port) => Promise<void>, place: "first" | "last" = "last"): void {
    this.setUps.splice(place === "first" ? 0 : this.setUps.length, 0, setUp);
  }

  /** The next exchange sets the instrument up again. */
  unsettle(): void {
    if (this.session) this.session.ready = false;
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
  async uninterrupted<T>(work: (port: Port) => Promise<T>): Promise<T> {
    const { stop } = this;
    stop?.throwIfAborted();
    return withGrace(
      this.enqueue(() => this.retry(work, true, undefined)),
      stop,
    );
  }

  /** Resolves once every exchange so far has ended. */
  idle(): Promise<void> {
    return this.enqueue(async () => {});
  }

  /** An exchange that makes the bench safe. It ignores Stop, and skips the set-up, which might fail. */
  secure<T>(work: (port: Port) => Promise<T>): Promise<T> {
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
        return await withGrace(this.attempt(work, setUp, signal), signal);
      } catch (error) {
        this.drop();
        signal?.throwIfAborted();
        if (!(error instanceof Fault || error instanceof TransportError)) throw error;
        this.traffic?.("note", error.message);
        const hopeless = error instanceof Fault ? error instanceof LastingFault : error.fault === "unavailable";
        if (hopeless || tries === BACK_OFF.length) throw this.explain(error);
        await this.clock.sleep(BACK_OFF[tries]);
      }
    }
  }

  private async attempt<T>(work: (port: Port) => Promise<T>, setUp: boolean, signal?: AbortSignal): Promise<T> {
    const session = (this.session ??= { ready: false });
    session.signal = signal;
    this.command = undefined;
    const requireLive = (): void => {
      session.signal?.throwIfAborted();
      if (session !== this.session) throw new InputError("the link was closed");
    };
    if (!session.port) {
      await this.closing;
      const port = await this.endpoint.open({
        sending: (command) => {
          requireLive();
          this.command = command;
          this.traffic?.("sent", command);
        },
        received: (reply) => this.traffic?.("received", reply),
        warn: this.warn,
      });
      // Stop gave up on this connection while it was being made.
      if (session !== this.session) await port.close();
      session.port = port;
      requireLive();
      this.identity = await this.endpoint.identify(port);
    }
    if (setUp && !session.ready) {
      for (const step of this.setUps) await step(session.port);
      session.ready = true;
    }
    return work(session.port);
  }

  private drop(): void {
    const port = this.session?.port;
    this.session = undefined;
    if (port) this.closing = port.close();
  }

  private explain(error: Fault | TransportError): InstrumentError {
    const command = (error instanceof Fault && error.command) || this.command;
    const remedy = error instanceof Fault ? error.remedy : REMEDIES[error.fault];
    const cause = `${this.name}${command ? `, command ${quoted(command)}` : ""}: ${error.message.replace(/\.$/, "")}.`;
    const Kind =
      this.identity === undefined ? NeverReached : error instanceof RefusedCommand ? RefusedSetting : InstrumentError;
    return new Kind(remedy ? `${cause} ${remedy}.` : cause);
  }
}

function withGrace<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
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
