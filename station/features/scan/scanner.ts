// Takes a scan, or the rest of one, in one lease of the bench.
import { InputError } from "../../../core/errors.ts";
import { pixelCount, positionOf } from "../../../core/imaging/scan.ts";
import type { Clock } from "../../../drivers/clock.ts";
import { requireWithin } from "../../../drivers/instruments/xy-stage.ts";
import type { Claim } from "../../bench/claim.ts";
import { outlineBench } from "../../bench/outline.ts";
import { planOf } from "../../bench/plan.ts";
import type { BenchRun } from "../../bench/run.ts";
import { withStage } from "../../bench/stage.ts";
import { nothingAcquired } from "../../bench/sweep.ts";
import { basisOf, DEPENDS_ON, whyStale } from "../../project/dependencies.ts";
import { readScanRecord, type ScanRecord } from "../../project/scans/record.ts";
import type { ProjectSettings } from "../../project/schema/settings.ts";
import type { Services } from "../services.ts";
import { rasterOf } from "./path.ts";
import { knownStage } from "./plan.ts";
import { visitAll } from "./visits.ts";
import { layoutOf, ScanWriter, type WriterNeeds } from "./writer.ts";

type Settings = Readonly<ProjectSettings>;

/** The time that each kind of bench runs on. */
export type BenchClocks = Record<Settings["bench"]["kind"], Clock>;

export class Scanner {
  private readonly claim: Claim;

  constructor(
    private readonly needs: WriterNeeds & Pick<Services, "bench">,
    private readonly clocks: BenchClocks,
  ) {
    const { project, bench, live } = needs;
    this.claim = { onFault: () => live.carryOver.forgetResponse() };
    project.guard(DEPENDS_ON.scan, () => bench.isHeldBy(this.claim) && bench.requireFree());
  }

  /** Resolves to the scan's id, once the scan is complete. */
  begin(name?: string): Promise<string> {
    const { project, scans, bench } = this.needs;
    const { settings } = project;
    const { bothWays, referenceSeconds, geometry } = settings.scan;
    const plan = planOf(settings);
    const raster = rasterOf(settings.scan, plan.frequencies);
    requireWithin(knownStage(settings, bench.present.stage).travel, positionOf(raster, pixelCount(raster) - 1));
    const readings = layoutOf(nothingAcquired(plan, outlineBench(settings)));
    return this.take(settings, ({ bench: { simulated } }) =>
      scans.add({
        name: name ?? scans.nextName(),
        simulated,
        header: [],
        guide: settings.bench.guide,
        ...raster,
        frequencies: [...plan.frequencies],
        geometry,
        stage: { basis: basisOf(settings, DEPENDS_ON.scan), bothWays, referenceSeconds, readings },
      }),
    );
  }

  async resume(id: string): Promise<string> {
    const { project, scans, bench } = this.needs;
    const { untilStop } = bench;
    const record = await readScanRecord(project, id);
    if (!record.stage || scans.doneOf(id) === pixelCount(record))
      throw new InputError(`${record.name} has nothing left to take`);
    const { settings } = project;
    requireFresh(settings, record);
    untilStop.throwIfAborted();
    return this.take(settings, ({ bench: { simulated } }) => {
      if (simulated === record.simulated) return Promise.resolve(id);
      throw new InputError(`${record.name} was ${simulated ? "not " : ""}begun on a simulator, and cannot go on here`);
    });
  }

  private take(settings: Settings, choose: (run: BenchRun) => Promise<string>): Promise<string> {
    const { project, scans, bench, live } = this.needs;
    const clock = this.clocks[settings.bench.kind];
    bench.requireFree();
    const task = async (run: BenchRun): Promise<string> => {
      await live.requireCalibration(run.signal);
      const id = await choose(run);
      const record = await readScanRecord(project, id);
      // Checked again, since a change of settings may have been pending when the bench was requested.
      requireFresh(project.settings, record);
      const { description, simulated } = run.bench;
      const writer = new ScanWriter(this.needs, { id, record, settings, bench: { description, simulated } });
      const plan = planOf(settings);
      const zero = clock.now() - (Date.now() - Date.parse(record.takenAt)) / 1e3;
      const prepare = () => run.attempt(async ({ operator }) => operator?.layPanel(settings.scan.panel));
      // A new scan that ends with no reading is deleted.
      const untouched = record.header.length === 0 && scans.doneOf(id) === 0;
      scans.showTaking(id);
      try {
        await writer.open(() => nothingAcquired(plan, run.units));
        await withStage(run, () => visitAll(run, plan, record, writer, { now: () => clock.now() - zero, prepare }));
        return id;
      } finally {
        await writer.close().finally(async () => {
          scans.showTaking(undefined);
          if (untouched && !writer.last) await scans.delete(id);
          await run.bench.operator?.layPanel(null).catch(() => {});
        });
      }
    };
    return bench.use("Scanning", task, this.claim);
  }
}

function requireFresh(settings: Settings, { name, stage }: ScanRecord): void {
  const change = whyStale(settings, stage?.basis);
  if (change) throw new InputError(`${name} cannot go on, as ${change}; set that back, or begin a new scan`);
}
