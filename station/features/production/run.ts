// The production run: one serial number at a time is swept, judged and saved.
import { basename } from "node:path";
import { InputError, messageOf, quoted } from "../../../core/errors.ts";
import { takingTurns } from "../../../drivers/transports/turns.ts";
import type { Publish } from "../../ground/events.ts";
import type { Download } from "../../ground/request.ts";
import type { Services } from "../services.ts";
import { Batch } from "./batch.ts";
import { describeUnit } from "./computations.ts";
import type { ProductionState } from "./state.ts";
import { type Unit, writeSummary } from "./unit.ts";

const UNITS_SHOWN = 30;

export class ProductionRun {
  /** Read only when it is first needed: a large batch must not slow the start of every command. */
  private batch: Promise<Batch> | undefined;
  private state!: ProductionState;
  private measuring: string | undefined;
  private readonly inTurn = takingTurns();

  constructor(
    private readonly services: Pick<Services, "project" | "bench" | "live" | "warn">,
    private readonly show: Publish<ProductionState>,
  ) {
    const forget = (): void => {
      this.batch = undefined;
      show((this.state = { ...tally([]), measuring: this.measuring }));
    };
    forget();
    services.project.watch(({ production }) => production.batch, forget);
  }

  open(): Promise<void> {
    return this.inTurn(() => this.summarize(this.present()));
  }

  async measure(serial: string): Promise<Unit> {
    // To queue it would be to measure whatever is on the port by then.
    if (this.measuring !== undefined) {
      throw new InputError(`${quoted(this.measuring)} is still being measured; wait for its verdict, then scan again`);
    }
    if (this.services.project.folder === undefined)
      throw new InputError("this project is not saved; use Save As first");
    this.services.bench.requireNotPaused();
    this.services.live.last.forget();
    this.publish({ measuring: (this.measuring = serial) });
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
    await this.inTurn(() => Promise.resolve());
  }

  private async takeUnit(serial: string): Promise<Unit> {
    const opening = this.present();
    const batch = await opening;
    const { record, files, limits } = await (await this.services.live.single({ serial })).compute(describeUnit, serial);
    const unit = await batch.add(record, files, limits);
    await this.summarize(opening);
    return unit;
  }

  private async summarize(opening: Promise<Batch>): Promise<void> {
    const batch = await opening;
    const problem = await batch.summarize(this.services.warn).then(
      () => undefined,
      (error: unknown) => `The summary is behind, and no unit is lost. ${messageOf(error)}`,
    );
    if (opening === this.batch) this.publish({ ...tally(batch.units), folder: batch.folder, problem });
  }

  private present(): Promise<Batch> {
    const { project, warn } = this.services;
    return (this.batch ??= Batch.open(project, warn).catch((error: unknown) => {
      this.batch = undefined;
      throw error;
    }));
  }

  private publish(change: Partial<ProductionState>): void {
    this.show((this.state = { ...this.state, ...change }));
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
