// One window's view of the station. The window asks for each update once it has drawn the last, and what happens
// meanwhile is merged. So nothing queues, however slow the window is, and it always gets the newest state.
import { copyGraded, sliceGraded } from "../core/estimation/index.ts";
import type { NextUpdate, Reply, StationEvent, Update } from "./api.ts";
import type { Station } from "./station.ts";

const MOST_NOTICES = 20;

/** A host gives each of its windows one, and passes it whatever the window asks. */
export class Feed {
  private state: Update["state"] = {};
  private notices: Update["notices"] = [];
  /** The points that have changed. `replaced` is a new trace, which may be on another grid. */
  private changed: { first: number; end: number } | "replaced" | undefined;
  private following = false;
  private asked: ((update: Update) => void) | undefined;
  private held: (() => void)[] = [];
  private readonly unsubscribe: () => void;

  constructor(private readonly station: Station) {
    this.unsubscribe = station.subscribe((event) => this.merge(event));
  }

  /** It never rejects. A reply is held until the window has been sent the changes that preceded it. */
  async answer(name: unknown, params: unknown): Promise<Reply> {
    if (name === ("window.next" satisfies NextUpdate)) return { ok: true, value: await this.next(params === true) };
    const reply = await this.station.answer(name, params);
    if (this.following && this.hasNews()) await new Promise<void>((resolve) => this.held.push(resolve));
    return reply;
  }

  close(): void {
    this.unsubscribe();
    this.following = false;
    this.release();
  }

  /** A window that has just loaded asks for `everything`. */
  private next(everything: boolean): Promise<Update> {
    if (everything) [this.state, this.changed, this.following] = [{ ...this.station.state }, "replaced", true];
    return new Promise((resolve) => {
      this.asked = resolve;
      this.send();
    });
  }

  private merge(event: StationEvent): void {
    // Events of one pass of the event loop are sent together, so that a trace and its verdict arrive as one.
    if (!this.hasNews()) setImmediate(() => this.send());
    if (event.type === "state") Object.assign(this.state, event.patch);
    else if (event.type === "notice") this.notices = [...this.notices, event].slice(-MOST_NOTICES);
    else if (event.type === "trace") this.changed = "replaced";
    else if (this.changed !== "replaced") {
      const { first = Infinity, end = 0 } = this.changed ?? {};
      this.changed = { first: Math.min(first, event.first), end: Math.max(end, event.first + event.points.re.length) };
    }
  }

  private hasNews(): boolean {
    return this.changed !== undefined || this.notices.length > 0 || Object.keys(this.state).length > 0;
  }

  private send(): void {
    const { asked, state, notices, changed, station } = this;
    if (!asked || !this.hasNews()) return;
    [this.asked, this.state, this.notices, this.changed] = [undefined, {}, [], undefined];
    const trace =
      changed === "replaced"
        ? { points: copyGraded(station.trace) }
        : changed && {
            first: changed.first,
            points: copyGraded(sliceGraded(station.trace, changed.first, changed.end)),
          };
    asked({ state, notices, trace });
    this.release();
  }

  private release(): void {
    for (const resolve of this.held.splice(0)) setImmediate(resolve);
  }
}
