import { instrumentHertz } from "../../core/network/frequency-map.ts";
import { networkOf } from "../../core/network/network.ts";
import { PRESETS } from "../../core/presets.ts";
import type { BenchLayout } from "../layout.ts";
import type { Bench, Detector } from "../roles.ts";
import { embeddedStage } from "./embedded-stage.ts";
import { SHIFTER_TIME_CONSTANT, type SimulatedHardware } from "./hardware.ts";
import type { DiodeId } from "./parts.ts";

/** In seconds. */
export const TIMES = { tune: 2e-3, settle: 15 * SHIFTER_TIME_CONSTANT, read: 0.6e-3, vnaPoint: 0.3e-3 };

/** The simulated hardware in its three roles, called directly with no transport or driver. */
export function embeddedBench(hardware: SimulatedHardware, { channels, reference }: BenchLayout): Bench {
  const { clock } = hardware;
  const { title, states, maps = {} } = PRESETS[hardware.preset];
  const select = (control: number, seconds = TIMES.settle): Promise<void> => {
    hardware.setControl(control);
    return clock.sleep(seconds);
  };
  const after = async (seconds: number, act: () => void): Promise<void> => {
    act();
    await clock.sleep(seconds);
  };
  /** The diodes are read concurrently, so only the first takes time. */
  const diode = (diodeId: DiodeId): Detector => ({
    unit: "V",
    async read() {
      const volts = hardware.diodeVolts(diodeId);
      if (diodeId === 0) await clock.sleep(TIMES.read);
      return volts;
    },
  });

  return {
    description: `Simulated ${title} bench`,
    simulated: true,
    source: {
      setFrequency: (hertz) => after(TIMES.tune, () => (hardware.frequency = instrumentHertz(maps, "source", hertz))),
      setPower: (dbm) => after(TIMES.tune, () => (hardware.powerDbm = dbm)),
      setOutput: (on) => after(TIMES.tune, () => (hardware.output = on)),
    },
    shifter: { select, park: () => select(states[0]) },
    channels: Array.from({ length: channels }, (_, channel) => diode(channel)),
    reference: reference ? diode("reference") : undefined,
    vna: {
      async measureTwoPort(frequencies) {
        const matrices: ReturnType<SimulatedHardware["twoPort"]>[] = [];
        for (const hertz of frequencies) await after(TIMES.vnaPoint, () => matrices.push(hardware.twoPort(hertz)));
        return networkOf(2, frequencies, (point, to, from) => matrices[point][to - 1][from - 1]);
      },
    },
    stage: embeddedStage(hardware),
    operator: {
      connectLoad: (load, mating) => after(0, () => hardware.connect(load, mating)),
      connectVna: (connection) => after(0, () => (hardware.vnaConnection = connection)),
      setAttenuator: (db) => after(0, () => (hardware.attenuationDb = db)),
      turnShifter: (control) => select(control),
      setFaults: (faults) => after(0, () => (hardware.faults = faults)),
      placeStage: () => after(0, () => (hardware.probe = { x: 0, y: 0 })),
      layPanel: (panel) => after(0, () => hardware.layPanel(panel)),
    },
    close: () => Promise.resolve(),
  };
}
