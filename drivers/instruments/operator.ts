// The simulated operator of a bench of simulated instruments, through its control socket.
import { socketResource } from "../loopback.ts";
import type { SimulatedOperator } from "../roles.ts";
import { SIMULATOR_MARK } from "../simulation/devices/mark.ts";
import { messageLink, type LinkServices } from "./connections.ts";
import { requireIdentity, requireReply } from "./replies.ts";

export function remoteOperator(
  port: number,
  services: LinkServices,
): { operator: SimulatedOperator; close(): Promise<void> } {
  const link = messageLink(
    {
      title: "The simulator's control socket",
      identify: async (io) => requireIdentity(await io.ask("*IDN?"), new RegExp(`^${SIMULATOR_MARK},Hands`)),
    },
    { resource: socketResource(port), settings: {} },
    { ...services, traffic: undefined },
  );
  const tell = async (act: Record<string, unknown>): Promise<void> => {
    const json = JSON.stringify(act, (_, value: unknown) => (value instanceof Float64Array ? [...value] : value));
    const ascii = json.replace(/[^ -~]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`);
    await link.exchange(async (io) => requireReply(await io.ask(ascii), /^done$/, "done"));
  };
  return {
    operator: {
      connectLoad(load, mating) {
        if (load.kind !== "file") return tell({ load, mating });
        const { frequencies, re, im } = load.gamma;
        return tell({ load: { ...load, gamma: { frequencies, re, im } }, mating });
      },
      connectVna: (vna) => tell({ vna }),
      setAttenuator: (attenuationDb) => tell({ attenuationDb }),
      turnShifter: (control) => tell({ control }),
      setFaults: (faults) => tell({ faults }),
      placeStage: () => tell({ placeStage: true }),
      layPanel: (panel) => tell({ panel }),
      putBack: () => tell({ putBack: true }),
    },
    close: () => link.close(),
  };
}
