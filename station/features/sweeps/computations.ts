import { InputError } from "../../../core/errors.ts";
import { sameGrid } from "../../../core/network/grid.ts";
import { outlineBench } from "../../bench/outline.ts";
import type { Channel } from "../../bench/sweep.ts";
import { openReadings } from "../../ground/inputs.ts";
import { sweepFrequencies } from "../../project/schema/settings.ts";
import type { ComputationScope } from "../../project/stored.ts";
import { findReadings, type SweepRecord } from "../../project/sweeps.ts";

/** A stored sweep's readings, for each detector that has them all. */
export async function openChannels(
  project: ComputationScope,
  id: string,
  { bench, sweep, noise }: SweepRecord,
): Promise<Channel[]> {
  const frequencies = sweepFrequencies(sweep);
  const channels = [];
  for (const [i, each] of noise.entries()) {
    const { path, whole } = await findReadings(project, id, sweep.points, i);
    if (!whole && i > 0) break;
    const readings = await openReadings(path, project.warn);
    if (!sameGrid(readings.frequencies, frequencies) || readings.states !== bench.states.length) {
      throw new InputError(`${path}: its rows or columns have been changed; use standwave estimate on it`);
    }
    if (i === 0 && readings.unit !== outlineBench(project.settings).unit) {
      throw new InputError(`this sweep is in ${readings.unit}, from another detector; assign that one to recall it`);
    }
    channels.push({ readings: { ...readings, frequencies }, noise: each ?? undefined });
  }
  return channels;
}
