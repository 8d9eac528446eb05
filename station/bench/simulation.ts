import { ignoreWarnings } from "../../core/errors.ts";
import { requireCoverage } from "../../core/network/grid.ts";
import { type Load, loadCoverage } from "../../core/standards/load.ts";
import { solvedAdmittances } from "../../core/standards/open-guide.ts";
import type { Clock } from "../../drivers/clock.ts";
import { SimulatedHardware } from "../../drivers/simulation/hardware.ts";
import { openProjectLoad } from "../project/loads.ts";
import type { Project } from "../project/project.ts";
import { DEPENDS_ON } from "../project/dependencies.ts";
import { sweepFrequencies } from "../project/schema/settings.ts";
import type { Maths } from "../project/stored.ts";
import { solveAirAdmittances } from "./computations.ts";

const bandsWithAir = new Set<string>();

/** Keeps the embedded simulator as the project describes it. */
export class Simulation {
  private current: SimulatedHardware | undefined;
  private stale = true;

  constructor(
    private readonly project: Project,
    private readonly maths: Maths,
    private readonly clock: Clock,
  ) {
    project.watch(["bench", "frequencies", ...DEPENDS_ON.simulation], () => (this.stale = true));
  }

  /**
   * The simulator runs on the station's thread, so the open guide's admittance, which is slow, is solved on a worker
   * thread.
   */
  async openLoad(text: string): Promise<Load> {
    const { bench, sweep } = this.project.settings;
    const load = await openProjectLoad(this.project, text, ignoreWarnings);
    const band = String([bench.guide, sweep.startHz, sweep.stopHz]);
    if (load.kind !== "air" || bench.kind !== "simulated" || bandsWithAir.has(band)) return load;
    for (const [key, admittance] of await this.maths.run(solveAirAdmittances, []))
      solvedAdmittances.set(key, admittance);
    bandsWithAir.add(band);
    return load;
  }

  /** The same object for as long as the preset stays. */
  async hardware(): Promise<SimulatedHardware> {
    const { settings } = this.project;
    const { simulation, sweep } = settings;
    if (this.current?.preset !== simulation.preset) this.current = new SimulatedHardware(simulation.preset, this.clock);
    const hardware = this.current;
    if (this.stale) {
      const load = await this.openLoad(simulation.load);
      // The settings changed during the wait, or a later call has finished. Do not overwrite newer values.
      if (settings !== this.project.settings || !this.stale) return this.hardware();
      for (const coverage of loadCoverage(load)) requireCoverage(coverage, sweepFrequencies(sweep));
      hardware.load = load;
      hardware.faults = simulation.faults;
      this.stale = false;
    }
    return hardware;
  }
}
