import type { StandingWave } from "../../core/estimation/standing-wave.ts";
import { useFollowing } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { useLiveTrace } from "../link/updates.ts";

/**
 * The standing wave at a point. The station sends it with each update once it is asked to watch that point; until then
 * this returns the previous point's.
 */
export function useStandingWave(point: number): { hertz: number; wave?: StandingWave } {
  const watched = useStation(({ waves }) => waves.some((each) => each.point === point));
  const tell = async (): Promise<number> => (watched ? point : call("measure.watchWave", point).then(() => point));
  const { value: told = point } = useFollowing(tell, [point, watched]);
  const shown = watched ? point : told;
  const wave = useStation(({ waves }) => waves.find((each) => each.point === shown)?.wave);
  return { hertz: useLiveTrace(({ frequencies }) => frequencies[shown] ?? frequencies[point]), wave };
}
