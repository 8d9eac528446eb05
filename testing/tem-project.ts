// A project of a coaxial bench that is not connected, with a stored sweep of each device.
import { writeReadings } from "../core/formats/readings/write.ts";
import { storeCharacterization } from "../station/project/characterization-files.ts";
import { Project } from "../station/project/project.ts";
import { presetSettings } from "../station/project/schema/settings.ts";
import { idOf, readingsPath, writeRecord } from "../station/project/sweeps.ts";
import { makeReadings, makeSystem } from "./forward.ts";

/** `devices` holds each one's Γ by its label, the oldest first. */
export async function temProject(folder, devices) {
  const [{ frequencies }] = Object.values(devices);
  const settings = presetSettings("x-band", "Coax");
  const { bench, sweep } = settings;
  Object.assign(bench, { kind: "instruments", guide: "tem" });
  Object.assign(sweep, { startHz: frequencies[0], stopHz: frequencies.at(-1), points: frequencies.length });
  const project = await Project.create(folder, settings);
  const system = makeSystem({ frequencies, shiftDeg: 160 });
  await storeCharacterization(project, { system, detector: { kind: "square" } }, []);
  for (const [i, [label, gamma]] of Object.entries(devices).entries()) {
    const takenAt = `2026-03-01T10:0${i}:00.000Z`;
    const id = idOf(takenAt, "single");
    await project.writeFile(readingsPath(id), writeReadings(makeReadings(system, gamma, { noise: 1e-4 })));
    await writeRecord(project, id, {
      takenAt,
      label,
      description: "Coax",
      simulated: true,
      bench,
      sweep,
      noise: [null],
    });
  }
  return folder;
}
