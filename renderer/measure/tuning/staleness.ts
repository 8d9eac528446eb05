import { useEffect, useState } from "react";
import { useLink, useStation } from "../../link/updates.ts";

/** A reading is overdue after `times` the usual interval between readings, and at least `leastMs`. */
const OVERDUE = { times: 3, leastMs: 1000 };
/** The usual interval is taken from this many of the strip chart's last points. */
const PACE_STEPS = 12;

/** Why the reading on the screen is not current, or undefined if it is. */
export function useStaleness(): { label: string; reason: string } | undefined {
  const connected = useLink(({ status }) => status === "connected");
  const sweeping = useStation(({ measure }) => measure.sweeping);
  const number = useStation(({ measure }) => measure.last?.number);
  const waitsFor = useStation(({ bench }) => bench.activity?.paused ?? bench.activity?.prompt);
  const [overdue, setOverdue] = useState<number>();
  useEffect(() => {
    const times = Array.from(useStation.getState().history.strip.seconds.slice(-PACE_STEPS));
    const steps = times.slice(1).map((time, i) => time - times[i]);
    // The second longest, because the longest may include a stop.
    const pace = steps.sort((a, b) => b - a).at(1) ?? steps.at(0) ?? 0;
    const timer = setTimeout(() => setOverdue(number), Math.max(OVERDUE.leastMs, OVERDUE.times * 1e3 * pace));
    return () => clearTimeout(timer);
  }, [number]);

  if (!connected) return { label: "STOPPED", reason: "the connection to the station is lost" };
  if (waitsFor !== undefined) return { label: "PAUSED", reason: waitsFor };
  if (!sweeping) return { label: "STOPPED", reason: "press Run to tune" };
  if (number === undefined || sweeping === "single") return { label: "MEASURING…", reason: "" };
  return overdue === number ? { label: "WAITING…", reason: "the next reading is overdue" } : undefined;
}
