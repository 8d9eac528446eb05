import { networkOf } from "../../core/network/network.ts";
import { PRESETS } from "../../core/presets.ts";
import type { Bench } from "../roles.ts";
import { SHIFTER_TIME_CONSTANT, type SimulatedHardware } from "./hardware.ts";

/** In seconds. */
const TIMES = { tune: 2e-3, settle: 15 * SHIFTER_TIME_CONSTANT, read: 0.6e-3, vnaPoint: 0.3e-3 };

/** The simulated hardware in its three roles, with no wire in between. */
export function embeddedBench(hardware: SimulatedHardware): Bench {
  const { clock } = hardware;
  const { title, states } = PRESETS[hardware.preset];
  const select = (control: number): Promise<void> => {
    hardware.setControl(control);
    return clock.sleep(TIMES.settle);
  };
  const after = async (seconds: number, act: () => void): Promise<void> => {
    act();
    await clock.sleep(seconds);
  };

  return {
    description: `Simulated ${title} bench`,
    simulated: true,
    source: {
      setFrequency: (hertz) => after(TIMES.tune, () => (hardware.frequency = hertz)),
      setPower: (dbm) => after(TIMES.tune, () => (hardware.powerDbm = dbm)),
      setOutput: (on) => after(TIMES.tune, () => (hardware.output = on)),
    },
    shifter: { select, park: () => select(states[0]) },
    detectors: [
      {
        unit: "V",
        async read() {
          const volts = hardware.diodeVolts();
          await clock.sleep(TIMES.read);
          return volts;
        },
      },
    ],
    vna: {
      async measureTwoPort(frequencies) {
        const matrices: ReturnType<SimulatedHardware["twoPort"]>[] = [];
        for (const hertz of frequencies) await after(TIMES.vnaPoint, () => matrices.push(hardware.twoPort(hertz)));
        return networkOf(2, frequencies, (point, to, from) => matrices[point][to - 1][from - 1]);
      },
    },
    hands: {
      connectLoad: (load) => after(0, () => (hardware.load = load)),
      connectVna: (connection) => after(0, () => (hardware.vnaConnection = connection)),
      setAttenuator: (db) => after(0, () => (hardware.attenuationDb = db)),
      turnShifter: select,
      setFaults: (faults) => after(0, () => (hardware.faults = faults)),
    },
    close: () => Promise.resolve(),
  };
}
