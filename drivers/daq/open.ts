import type { Daq } from "./board.ts";

/** Loads NI-DAQmx, or `library` in its place. */
export async function openDaq({ library }: { library?: string } = {}): Promise<Daq> {
  const { openDaqmx } = await import("./daqmx.ts");
  return openDaqmx(library);
}
