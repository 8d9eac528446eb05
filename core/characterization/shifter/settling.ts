// Measures a shifter's settling time. The shifter is stepped back and forth between two control values with ever
// shorter waits, until the readings differ from those after a long wait. No clock is read, so the result is the wait
// that a sweep needs on this bench.
import { evenIndices, mean, sum } from "../../math/statistics.ts";
import { rounded } from "../../units.ts";

export type Settling =
  | { kind: "measured"; seconds: number }
  /** Settled with no wait at all; lost in noise; not moving; still moving at the longest wait. */
  | { kind: "within-a-reading" | "noisy" | "still" | "never" };

/**
 * Sets each control value in turn, waits, and reads every channel, in proportion to power. The first reading may have
 * waited for the source to tune as well.
 */
export type Stepper = (hertz: number, controls: readonly number[], seconds: number) => Promise<number[][]>;

/** The settling tolerance, as a fraction of the step in the readings. */
export const SETTLED_WITHIN = 3e-3;
export const LONGEST_WAIT = 10;
const FIRST_WAIT = 0.01;
/** In seconds, from 0.1 ms. */
const WAITS = [-4, -3, -2, -1, 0].flatMap((power) =>
  [1, 1.5, 2, 3, 5, 7].map((digits) => Number(`${digits}e${power}`)),
);
const CYCLES = 4;
const [FREQUENCIES_TRIED, CONTROLS_TRIED] = [3, 5];
/** A mean square seldom exceeds this many times its expectation by chance. */
const CHANCE = 4;
/** The result is "noisy" if noise could hide more than this fraction of the step. */
const MOST_HIDDEN = 0.1;

/** Over the cycles: the mean reading at each frequency, channel and end of the step, and their mean variance. */
interface Stepped {
  means: number[];
  variance: number;
  /** The mean square of the step. */
  swing: number;
}

/** `ownSeconds` is the settling time that the shifter control has now. */
export async function measureSettling(
  step: Stepper,
  frequencies: Float64Array,
  controls: readonly number[],
  ownSeconds: number,
): Promise<Settling> {
  const tones = evenIndices(frequencies, FREQUENCIES_TRIED).map((point) => frequencies[point]);
  for (let long = Math.max(FIRST_WAIT, ownSeconds); long <= LONGEST_WAIT; long *= 3) {
    const ends = await largeStep(step, tones, controls, 3 * long);
    const cycle = (seconds: number): Promise<Stepped> => backAndForth(step, tones, ends, seconds);
    const final = await cycle(3 * long);
    // A slow shifter shows only after a longer wait, but a stuck one should not cost a minute.
    const isPatient = long >= 2 * FIRST_WAIT;
    if (hides(final, 1)) {
      if (isPatient) return { kind: "still" };
    } else if (agree(await cycle(long), final) && agree(await cycle(1.5 * long), final)) {
      if (!hides(final, MOST_HIDDEN)) return shortestWait(cycle, final, long);
      if (isPatient) return { kind: "noisy" };
    }
  }
  return { kind: "never" };
}

/** The readings after `long` are known to agree with the `final` ones. */
async function shortestWait(
  cycle: (seconds: number) => Promise<Stepped>,
  final: Stepped,
  long: number,
): Promise<Settling> {
  const isSettled = async (seconds: number): Promise<boolean> =>
    agree(await cycle(seconds), final) || agree(await cycle(seconds), final);
  if (await isSettled(0)) return { kind: "within-a-reading" };
  let seconds = long;
  for (const wait of WAITS.filter((each) => each < seconds).reverse()) {
    if (!(await isSettled(wait))) break;
    seconds = wait;
  }
  // If noise hides the end of the settling, it is extrapolated as an exponential.
  const needed = (seconds * Math.log(SETTLED_WITHIN)) / Math.log(Math.sqrt(tolerance(final) / final.swing));
  return { kind: "measured", seconds: Math.min(LONGEST_WAIT, rounded(needed, 2)) };
}

/**
 * The longest step from the first control value that changes the readings clearly. A step of 360° would not change
 * them.
 */
async function largeStep(
  step: Stepper,
  tones: number[],
  controls: readonly number[],
  seconds: number,
): Promise<number[]> {
  const tried = evenIndices(controls, CONTROLS_TRIED).map((i) => controls[i]);
  const moved = tried.map(() => 0);
  for (const hertz of tones) {
    const [, ...read] = await step(hertz, [tried[0], ...tried], seconds);
    read.forEach((channels, i) => (moved[i] += sum(channels.map((value, k) => (value - read[0][k]) ** 2))));
  }
  const most = Math.max(...moved);
  return [
    tried[0],
    tried[
      Math.max(
        1,
        moved.findLastIndex((each) => each >= most / 3),
      )
    ],
  ];
}

async function backAndForth(step: Stepper, tones: number[], ends: number[], seconds: number): Promise<Stepped> {
  const [means, variances, swings]: number[][] = [[], [], []];
  const sequence = Array.from({ length: CYCLES + 1 }, () => ends).flat();
  for (const hertz of tones) {
    // The first cycle starts from elsewhere.
    const read = (await step(hertz, sequence, seconds)).slice(2);
    read[0].forEach((_, channel) => {
      const [from, to] = [0, 1].map((end) => {
        const values = read.filter((_, i) => i % 2 === end).map((channels) => channels[channel]);
        const middle = mean(values);
        variances.push(sum(values.map((value) => (value - middle) ** 2)) / (CYCLES - 1) / CYCLES);
        return middle;
      });
      means.push(from, to);
      swings.push((to - from) ** 2);
    });
  }
  return { means, variance: mean(variances), swing: mean(swings) };
}

/** An unsettled shifter adds scatter of its own, so the tolerance uses only the noise of the settled readings. */
function agree({ means }: Stepped, final: Stepped): boolean {
  const apart = mean(means.map((value, i) => (value - final.means[i]) ** 2));
  return apart <= tolerance(final);
}

const tolerance = ({ swing, variance }: Stepped): number => SETTLED_WITHIN ** 2 * swing + 2 * CHANCE * variance;

/** Whether noise could hide this fraction of the step. */
const hides = ({ swing, variance }: Stepped, fraction: number): boolean =>
  !(2 * CHANCE * variance < fraction ** 2 * swing);
