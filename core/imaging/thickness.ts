// A layer's thickness at each pixel, by the materials fit, and the whole area's verdict.
import { counted, InputError } from "../errors.ts";
import { judgeMaterial, type MaterialLimit } from "../materials/limits.ts";
import { fitMaterial, type MaterialFit, type MaterialSample } from "../materials/material.ts";
import type { Backing } from "../materials/stack.ts";
import type { AnyTrace } from "../traces/uncertainty.ts";
import { cannotSay, worstResult, type Judgement, type Verdict } from "../traces/verdict.ts";
import { formatMillimetres } from "../units.ts";
import { pixelCount, positionOf, type Raster } from "./scan.ts";

interface Coating extends Omit<MaterialSample, "sweeps"> {
  backing: Backing;
  limits: readonly MaterialLimit[];
}

/** In metres, with a standard uncertainty. Null where the fit gives no single value. */
export interface PixelThickness {
  thickness: number | null;
  uncertainty: number | null;
  /** By the sample's limits, where it has any. */
  verdict?: Verdict;
}

export interface ThicknessMap {
  layer: number;
  pixels: PixelThickness[];
  judged?: Judgement;
  warnings: string[];
}

/** `traceAt` is undefined for a pixel that was not measured. */
export async function thicknessMap(
  raster: Raster,
  traceAt: (pixel: number) => Promise<AnyTrace | undefined>,
  { backing, limits, ...sample }: Coating,
  progress: (share: number) => void = () => {},
): Promise<ThicknessMap> {
  const layer = sample.layers.findIndex(({ thickness }) => thickness.how !== "known");
  if (layer < 0) throw new InputError("the sample has no layer whose thickness is sought; write fit for the coating's");

  const fitOf = (trace: AnyTrace | undefined): MaterialFit | string => {
    try {
      return trace ? fitMaterial({ ...sample, sweeps: [{ trace, backing }] }, { plain: true }) : "it was not measured";
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return error.message;
    }
  };
  const pixels: PixelThickness[] = [];
  const [problems, judgements]: [Map<string, number>, Judgement[]] = [new Map(), []];
  for (let pixel = 0; pixel < pixelCount(raster); pixel++) {
    const fit = fitOf(await traceAt(pixel));
    const problem = typeof fit === "string" ? fit : problemOf(fit, layer);
    if (problem) problems.set(problem, (problems.get(problem) ?? 0) + 1);
    const found = typeof fit === "string" || problem ? undefined : fit.layers[layer];
    if (limits.length > 0) judgements.push(typeof fit === "string" ? cannotSay(fit) : judgeMaterial(fit, limits));
    pixels.push({
      thickness: found?.thickness ?? null,
      uncertainty: found?.uncertainty.thickness ?? null,
      verdict: judgements.at(-1)?.verdict,
    });
    progress((pixel + 1) / pixelCount(raster));
  }

  const commonest = [...problems].sort((a, b) => b[1] - a[1]).slice(0, 3);
  const warnings = commonest.map(([problem, count]) => `no thickness at ${counted(count, "pixel")}: ${problem}`);
  return { layer, pixels, judged: verdictOn(raster, judgements), warnings };
}

function problemOf({ fits, alternatives, layers }: MaterialFit, layer: number): string | undefined {
  if (!fits) return "the sample's model does not fit; check its layers and its backing, and for an air gap";
  if (alternatives.length > 0) return "several thicknesses fit equally well; give a rough one, or sweep a wider band";
  return layers[layer].undetermined.includes("thickness") ? "the readings do not determine it" : undefined;
}

/** The area passes only if every pixel does. */
function verdictOn(raster: Raster, judgements: readonly Judgement[]): Judgement | undefined {
  const gravest = worstResult(judgements);
  if (!gravest) return undefined;
  const all = counted(judgements.length, "pixel");
  if (gravest.verdict === "pass") return { ...gravest, reason: `all ${all} meet the limits` };
  const count = judgements.filter(({ verdict }) => verdict === gravest.verdict).length;
  const { x, y } = positionOf(raster, judgements.indexOf(gravest));
  const first = `at x = ${formatMillimetres(x)}, y = ${formatMillimetres(y)}, ${gravest.reason}`;
  return {
    ...gravest,
    reason: `${count} of ${all} ${gravest.verdict === "fail" ? "outside the limits" : "in doubt"}; ${first}`,
  };
}
