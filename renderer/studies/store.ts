// The study being set up, and the last one run. Both outlive a change of screen.
import { create } from "zustand";
import type { Measures } from "../../core/studies/monte-carlo.ts";
import { USUAL_STUDY } from "../../core/studies/settings.ts";
import type { Params, Result } from "../../station/api.ts";
import { call } from "../link/connection.ts";

export type StudyRequest = Params<"studies.run">;

interface Studies {
  request: StudyRequest;
  last?: { request: StudyRequest; result: Result<"studies.run"> };
  measure: keyof Measures;
  /** A VNA's residual directivity, tracking and source match, in dB. */
  vna: (number | null)[];
}

export const useStudies = create<Studies>()(() => ({
  request: { settings: USUAL_STUDY, axis: "snr", repeats: 5, targetEvmDb: -20 },
  measure: "evmDb",
  vna: [null, null, null],
}));

export function setRequest(change: Partial<StudyRequest>): void {
  useStudies.setState(({ request }) => ({ request: { ...request, ...change } }));
}

/** Takes the loss, shift, states and coupling of the project's system at this frequency. */
export async function chooseOwnBench(hertz: number): Promise<void> {
  const own = Object.entries(await call("studies.ownBench", hertz)).filter(([, value]) => value !== undefined);
  const settings = Object.fromEntries(own.map(([name, value]) => [name, Number(value!.toFixed(2))]));
  setRequest({ hertz, settings: { ...useStudies.getState().request.settings, ...settings } });
}

export async function runStudy(): Promise<void> {
  const { request } = useStudies.getState();
  useStudies.setState({ last: { request, result: await call("studies.run", request) } });
}
