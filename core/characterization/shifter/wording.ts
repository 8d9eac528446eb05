// A shifter's settling time and backlash, in words.
import { rounded } from "../../units.ts";
import type { Backlash } from "./backlash.ts";
import { LONGEST_WAIT, SETTLED_WITHIN, type Settling } from "./settling.ts";

export const formatSeconds = (seconds: number): string =>
  seconds < 1 ? `${rounded(seconds * 1e3, 3)} ms` : `${rounded(seconds, 3)} s`;

const UNMEASURED = {
  "within-a-reading":
    "The shifter reads as settled with no wait at all: the detector is too slow to tell how long the shifter takes.",
  noisy: "The readings scatter too much from step to step to show the settling time.",
  still:
    "The readings did not move with the control, so the settling time could not be measured. If the shifter is very slow, set a longer settling time first.",
  never: `The readings were still moving after ${LONGEST_WAIT} s. Check the shifter's drive, and whether the source drifts.`,
};

export function describeSettling(settling: Settling | undefined): string {
  if (!settling) return "No settling time is measured for a shifter that is turned by hand.";
  if (settling.kind !== "measured") return UNMEASURED[settling.kind];
  return `${formatSeconds(settling.seconds)}, to within ${rounded(100 * SETTLED_WITHIN, 2)} % of a large step.`;
}

/** `range` is the span of the control values. */
export function describeBacklash(backlash: Backlash | undefined, range: number): string {
  if (!backlash)
    return "The way down does not repeat the way up, even with a shift. The backlash is over a quarter of the range, or the bench drifts.";
  const { size, uncertainty } = backlash;
  const inControl = (value: number): string =>
    `${rounded(value, 2)} in the control value, which is ${rounded((100 * value) / range, 2)} % of its range`;
  return Math.abs(size) > 3 * uncertainty
    ? `${inControl(size)}. Sweeps come to each state from the same side, so keep the states in their order.`
    : `No backlash was detected. It is below ${inControl(Math.abs(size) + 3 * uncertainty)}.`;
}
