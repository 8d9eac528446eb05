// Mistakes with a slide that show in its depths. These checks work from the second position on.
import { blaming, fail, type Finding, warning } from "../../finding.ts";
import { formatFrequency, formatMillimetres } from "../../units.ts";
import type { Depths, DepthSearch } from "./depths.ts";
import { isSlide, type LoadPowers } from "./load-powers.ts";

/**
 * A move is reported if allowing for it cuts the search's cost below this fraction. With three loads, chance alone cuts
 * it more.
 */
const MOVE_EXPLAINS = { three: 0.5, more: 0.75 };

/** The search is coarse, so this sees a move of a twenty-fourth of a wavelength or more. */
export function findMove({ loads }: LoadPowers, search: DepthSearch, best: Depths): Finding[] {
  const move = search.bestMove(best);
  const fraction = MOVE_EXPLAINS[loads.length > 3 ? "more" : "three"];
  if (!move || !(move.cost < fraction * best.cost) || move.distance < search.wavelength / 24) return [];
  const { name } = loads[move.slide];
  const message = `the slide moved by about ${formatMillimetres(move.distance, 1)} during the sweep of ${name}, near ${formatFrequency(move.hertz)}; lock it, and measure that position again`;
  return [blaming([name], fail(message))];
}

/**
 * Checks that the depths run one way, behind the plate. `slack` is a depth's tolerance, in metres. A step backwards
 * does not harm the fit, so it only warns. It fails in a `guided` run, where the user was told to move away from the
 * flange.
 */
export function findDisorder(
  { loads }: LoadPowers,
  depths: readonly number[],
  slack: number,
  guided: boolean,
): Finding[] {
  const slides = loads.flatMap((load, i) => (isSlide(load) ? { name: load.name, depth: depths[i] } : []));
  const plate = loads.find(({ load }) => load.kind === "short")?.name;
  const swapped = (name: string, how: string): Finding[] => [
    blaming(
      [plate!, name],
      fail(`${how}: the plate and the slide seem to be swapped; measure ${plate} and ${name} again`),
    ),
  ];
  const sorted = slides.toSorted((a, b) => a.depth - b.depth);
  const [nearest, deepest] = [sorted[0], sorted.at(-1)!];
  if (plate && nearest.depth < -slack) {
    // The sign of all the depths is ambiguous, so the direction of travel decides which end is the true plate.
    const plateLike = slides.at(-1)!.depth < slides[0].depth ? deepest : nearest;
    return swapped(plateLike.name, `${plate} lies between the slide's positions, and not before them`);
  }

  const reversalsIn = (some: typeof slides, way: number) =>
    some.filter(({ depth }, i) => i > 0 && way * (depth - some[i - 1].depth) < -slack);
  if (guided && plate && slides.length === 2 && slides[1].depth < slides[0].depth - slack) {
    const message = `the slide moved backwards, so move it away from the flange; or else it was on the port in place of the plate, and the two are swapped`;
    return [blaming([plate, slides[1].name], fail(message))];
  }
  const [reversals] = (guided ? [1] : [1, -1])
    .map((way) => reversalsIn(slides, way))
    .sort((a, b) => a.length - b.length);
  if (reversals.length === 0) return [];
  // If the plate was swapped with the deepest position, every depth is counted from that position, and the true plate
  // seems deepest.
  const rest = slides.filter((slide) => slide !== deepest);
  const atAnEnd = deepest === slides.at(-1) ? -1 : deepest === slides[0] ? 1 : 0;
  if (plate && atAnEnd && rest.length > 2 && reversalsIn(rest, atAnEnd).length === 0)
    return swapped(deepest.name, `${deepest.name} lies beyond where the slide began`);
  const [{ name, depth }] = reversals;
  const message = `the slide moved backwards, to ${formatMillimetres(depth, 3)} from the plate, for ${name}; keep to one direction`;
  return [blaming([name], (guided ? fail : warning)(message))];
}
