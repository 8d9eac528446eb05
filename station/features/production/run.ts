// The production run: one serial number at a time is swept, judged and saved.
import { basename } from "node:path";
import { InputError, messageOf, quoted } from "../../../core/errors.ts";
import type { Context } from "../../context.ts";
import type { Download } from "../../ground/request.ts";
import { Batch } from "./batch.ts";
import { describeUnit } from "./files.ts";
import type { ProductionState } from "./state.ts";
import { type Unit, writeSummary } from "./unit.ts";

const UNITS_SHOWN = 30;

export class ProductionRun {
  /** Read only when it is first needed: a large batch must not slow the start of every command. */
  private batch: Promise<Batch> | undefined;
  private measuring: string | undefined;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly context: Context) {
    const forget = (): void => {
      this.batch = undefined;
      context.events.publish("production", { ...tally([]), measuring: this.measuring });
    };
    forget();
    context.project.watch(({ production }) => production.batch, forget);
  }

  open(): Promise<void> {
    return this.inTurn(() => this.summarize(this.present()));
  }

  async measure(serial: string): Promise<Unit> {
    // To queue it would be to measure whatever is on the port by then.
    if (this.measuring !== undefined) {
      throw new InputError(`${quoted(this.measuring)} is still being measured; wait for its verdict, then scan again`);
    }
    if (this.context.project.folder === undefined) throw new InputError("this project is not saved; use Save As first");
    this.publish({ measuring: (this.measuring = serial), last: undefined });
    try {
      return await this.inTurn(() => this.takeUnit(serial));
    } finally {
      this.publish({ measuring: (this.measuring = undefined) });
    }
  }

  async summary(): Promise<Download> {
    const { folder, units } = await this.present();
    return { name: `${basename(folder)} summary.csv`, content: writeSummary(units) };
  }

  /** A unit whose sweep is whole is saved first. */
  async close(): Promise<void> {
    if (this.measuring !== undefined) await this.context.bench.close();
    await this.turn;
  }

  private async takeUnit(serial: string): Promise<Unit> {
    const { live, project, events } = this.context;
    const opening = this.present();
    const batch = await opening;
    // A change of correction shows the last sweep again, which must not pass for this one.
    await live.ready();
    const finished = await live.single();
    const { record, files } = await describeUnit(project, finished, serial, events.warn);
    const unit = await batch.add(record, files);
    await this.summarize(opening, { last: unit });
    return unit;
  }

  private async summarize(opening: Promise<Batch>, shown: Partial<ProductionState> = {}): Promise<void> {
    const batch = await opening;
    const problem = await batch.summarize(this.context.events.warn).then(
      () => undefined,
      (error: unknown) => `The summary is behind, and no unit is lost. ${messageOf(error)}`,
    );
    if (opening === this.batch) this.publish({ ...tally(batch.units), folder: batch.folder, problem, ...shown });
  }

  private present(): Promise<Batch> {
    const { project, events } = this.context;
    return (this.batch ??= Batch.open(project, events.warn).catch((error: unknown) => {
      this.batch = undefined;
      throw error;
    }));
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.turn.then(work);
    this.turn = done.catch(() => {});
    return done;
  }

  private publish(change: Partial<ProductionState>): void {
    const { events } = this.context;
    events.publish("production", { ...events.state.production, ...change });
  }
}

function tally(units: readonly Unit[]): Pick<ProductionState, "recent" | "counts"> {
  const latest = [...new Map(units.map(({ serial, verdict }) => [serial, verdict])).values()];
  const count = (verdict: Unit["verdict"]): number => latest.filter((each) => each === verdict).length;
  return {
    recent: units.slice(-UNITS_SHOWN).reverse(),
    counts: { all: latest.length, pass: count("pass"), fail: count("fail"), unsure: count("unsure") },
  };
}
