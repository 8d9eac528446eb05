import { ignoreWarnings } from "../../core/errors.ts";
import { requireCoverage } from "../../core/network/grid.ts";
import { loadCoverage } from "../../core/standards/load.ts";
import type { Clock } from "../../drivers/clock.ts";
import { SimulatedHardware } from "../../drivers/simulation/hardware.ts";
import { openProjectLoad } from "../project/paths.ts";
import type { Project } from "../project/project.ts";
import { sweepFrequencies } from "../project/schema/settings.ts";

/** Keeps the embedded simulator as the project describes it. */
export class Simulation {
  private current: SimulatedHardware | undefined;
  private stale = true;

  constructor(
    private readonly project: Project,
    private readonly clock: Clock,
  ) {
    project.watch(
      ({ simulation, sweep }) => [simulation, sweep],
      () => (this.stale = true),
    );
  }

  /** The same object for as long as the preset stays. */
  async hardware(): Promise<SimulatedHardware> {
    const { simulation, sweep } = this.project.settings;
    if (this.current?.preset !== simulation.preset) this.current = new SimulatedHardware(simulation.preset, this.clock);
    const hardware = this.current;
    if (this.stale) {
      const load = await openProjectLoad(this.project, simulation.load, ignoreWarnings);
      for (const coverage of loadCoverage(load)) requireCoverage(coverage, sweepFrequencies(sweep));
      hardware.load = load;
      hardware.faults = simulation.faults;
      this.stale = simulation !== this.project.settings.simulation;
    }
    return hardware;
  }
}
