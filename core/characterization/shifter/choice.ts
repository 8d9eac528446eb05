// Chooses the control values that minimize the noise in Γ, over the band and the Smith chart: an A-optimal design,
// found by exchanging one value at a time. Unconstrained, such a design clusters on three phases, and any three
// readings fit some Γ. So the states are kept apart in phase, and a shifter that sticks then gives readings that fit no
// Γ.
import { InputError } from "../../errors.ts";
import { noiseBudget } from "../../estimation/state-choice.ts";
import { complex, polar, ZERO } from "../../math/complex.ts";
import { argmin, evenIndices } from "../../math/statistics.ts";
import { modelOf } from "../../model/model.ts";
import { rounded } from "../../units.ts";
import { isExplored, middleOf, peakToPeak, type ShifterResponse, valueFor } from "./response.ts";

export interface ControlChoice {
  /** Rising. */
  controls: number[];
  /** How many times more readings the same error would take with as many evenly spaced control values. */
  evenCost: number;
  /** The same for the bench's present control values. Absent if some of those were not explored. */
  presentCost?: number;
}

/** The least phase between two states, as a fraction of an even step. */
const LEAST_SPACING = 0.5;
const MOST_CHOSEN = 32;
/** For an analog control, about this many candidates are added between the values that were read. */
const BETWEEN = 96;
const POINTS_TRIED = 8;
const MOST_PASSES = 8;

/**
 * The fewest and the most control values. Three states determine Γ and the level, and a fourth checks them. With
 * several channels, three values are needed to show that the shifter moves.
 */
export function countsAllowed({ controls, points }: ShifterResponse, codes: boolean): [number, number] {
  return [points[0].channels.length > 1 ? 3 : 4, codes ? Math.min(MOST_CHOSEN, controls.length) : MOST_CHOSEN];
}

/** With `codes`, only values that were read are chosen. */
export function chooseControls(
  response: ShifterResponse,
  codes: boolean,
  count: number,
  present: readonly number[],
): ControlChoice {
  const [fewest, most] = countsAllowed(response, codes);
  if (!(count >= fewest && count <= most)) throw new InputError(`choose from ${fewest} to ${most} control values`);
  const read = response.controls;
  const even = codes
    ? evenIndices(read, count).map((i) => read[i])
    : Array.from({ length: count }, (_, i) => read[0] + (peakToPeak(read) * i) / (count - 1));
  const known = present.every((control) => isExplored(response, codes, control)) ? present : [];
  const candidates = codes ? read : [...new Set([...read, ...valuesBetween(response)])];
  const { weigh, variance } = budgetOf(response, [...candidates, ...even, ...known]);
  /**
   * The variance is inversely proportional to the number of readings, so this is proportional to the readings that a
   * given error takes.
   */
  const costOf = (controls: readonly number[]): number => {
    for (const control of controls) weigh(control, 1);
    const cost = variance() * controls.length;
    for (const control of controls) weigh(control, -1);
    return cost;
  };

  const { phase } = middleOf(response);
  const phases = new Map(candidates.map((control) => [control, valueFor(read, phase, control)]));
  const spacing = (LEAST_SPACING * Math.min(2 * Math.PI, peakToPeak(phase))) / (count - 1);
  const chosen: number[] = [];
  for (let i = 0; i < count; i++) {
    const wanted = Math.min(...phase) + (peakToPeak(phase) * i) / (count - 1);
    const unused = candidates.filter((control) => !chosen.includes(control));
    chosen.push(unused[argmin(unused.map((control) => Math.abs(phases.get(control)! - wanted)))]);
  }

  for (const control of chosen) weigh(control, 1);
  for (let [pass, moved] = [0, true]; moved && pass < MOST_PASSES; pass++) {
    moved = false;
    chosen.forEach((old, place) => {
      const others = chosen.toSpliced(place, 1);
      const room = (control: number): number =>
        Math.min(...others.map((other) => Math.abs(phases.get(other)! - phases.get(control)!)));
      const needed = Math.min(spacing, room(old));
      let least = 0.999 * variance();
      weigh(old, -1);
      for (const control of candidates.filter((each) => !others.includes(each) && room(each) >= needed)) {
        weigh(control, 1);
        const tried = variance();
        weigh(control, -1);
        if (tried < least) [least, chosen[place], moved] = [tried, control, true];
      }
      weigh(chosen[place], 1);
    });
  }
  for (const control of chosen) weigh(control, -1);
  const own = costOf(chosen);
  return {
    controls: chosen.sort((a, b) => a - b),
    evenCost: costOf(even) / own,
    presentCost: known.length > 0 ? costOf(known) / own : undefined,
  };
}

/** Even steps along the phase, each rounded to a value that can be typed or dialled. */
function valuesBetween(response: ShifterResponse): number[] {
  const { controls } = response;
  const { phase } = middleOf(response);
  const steps = phase.slice(1).map((next, i) => Math.abs(next - phase[i]));
  const [path, digit] = [steps.reduce((a, b) => a + b), 10 ** Math.floor(Math.log10(peakToPeak(controls) / 200))];
  return steps.flatMap((step, i) => {
    const parts = Math.round((BETWEEN * step) / path);
    const within = (part: number): number => controls[i] + ((controls[i + 1] - controls[i]) * part) / parts;
    return Array.from({ length: parts }, (_, part) => rounded(digit * Math.round(within(part) / digit), 12)).filter(
      (value) => value > controls[i] && value < controls[i + 1],
    );
  });
}

/** The variance of Γ, with the level unknown. It begins with no readings, and `weigh` adds or removes those of a control value. */
function budgetOf(response: ShifterResponse, controls: readonly number[]) {
  const points = evenIndices(response.points, POINTS_TRIED).map((point) => response.points[point]);
  const { length: channels } = points[0].channels;
  const frequencies = Float64Array.from(points, ({ hertz }) => hertz);
  const typical = Math.max(...points[0].channels.map(({ power }) => power));
  const model = modelOf(frequencies, controls.length * channels, (point, state) => {
    const at = (values: number[]): number =>
      valueFor(response.controls, values, controls[Math.floor(state / channels)]);
    const { phase, levelDb, channels: seen } = points[point];
    const { power, size, angle } = seen[state % channels];
    const direct = Math.sqrt(power / typical);
    return { a: complex(direct), b: polar(-direct * size * 10 ** (at(levelDb) / 20), angle + at(phase)), s: ZERO };
  });
  const budget = noiseBudget(model, response.evenInDb, true);
  for (const state of budget.all) budget.weigh(state, -1);
  const weigh = (control: number, weight: number): void => {
    const first = controls.indexOf(control) * channels;
    for (let channel = 0; channel < channels; channel++) budget.weigh(first + channel, weight);
  };
  return { weigh, variance: budget.variance };
}
