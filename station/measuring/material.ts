// The project's sample, fitted to the active trace. The screen, the verdict, a batch and a report all start here.
import { ignoreWarnings, InputError } from "../../core/errors.ts";
import { describeLimit, type JudgedMaterial, judgeMaterial } from "../../core/materials/limits.ts";
import { fitMaterial } from "../../core/materials/material.ts";
import { parseBacking, parseLayer } from "../../core/materials/stack.ts";
import { describeConditions } from "../../core/materials/wording.ts";
import { atReferencePlane } from "../../core/traces/scene.ts";
import type { AnyTrace } from "../../core/traces/uncertainty.ts";
import { cannotSay } from "../../core/traces/verdict.ts";
import { openStoredTrace } from "../project/overlays.ts";
import { layerTexts } from "../project/schema/material.ts";
import type { ProjectSettings } from "../project/schema/settings.ts";
import type { StoredProject } from "../project/stored.ts";
import type { ActiveTrace } from "./active-trace.ts";

/** `backing` is as the user wrote it. */
interface NamedSweep {
  name: string;
  trace: AnyTrace;
  backing: string;
}

/** A cache: the verdict, the screen and a report all ask about the same trace, and the fit is slow. */
const fitted = new WeakMap<Float64Array, { setUp: string; material: JudgedMaterial }>();

/** Undefined while the project names no layer. */
export async function materialOf(project: StoredProject, shown: ActiveTrace): Promise<JudgedMaterial | undefined> {
  const { material, display } = project.settings;
  if (material.layers.length === 0) return undefined;
  const { re } = shown.trace();
  const setUp = JSON.stringify([material, display.extension, display.fixture, shown.fixture?.name, shown.guide.name]);
  const known = fitted.get(re);
  if (known?.setUp === setUp) return known.material;
  const found = await fitSample(project, shown);
  fitted.set(re, { setUp, material: found });
  return found;
}

async function fitSample(project: StoredProject, shown: ActiveTrace): Promise<JudgedMaterial> {
  const { material } = project.settings;
  // A sample's limits do not judge a file that nobody has said is of that sample.
  const limits = shown.file === undefined || shown.file === material.file ? material.limits : [];
  const fit = (sweeps: NamedSweep[]) => fitSweeps(project.settings, shown, sweeps, limits);
  const own = { name: shown.title, trace: shown.trace("shared"), backing: material.backing };
  // A production unit is fitted alone, since the kept sweeps are of another unit.
  if (shown.serial !== undefined || material.kept.length === 0) return fit([own]);

  const kept = await keptSweeps(project);
  const { re } = own.trace;
  // A sweep that has just been kept is still the active one, and counts once.
  const isKept = kept.some(
    ({ trace }) => trace.re.length === re.length && trace.re.every((value, i) => !(Math.abs(value - re[i]) > 1e-6)),
  );
  if (isKept) return fit(kept);
  // Try this sweep alone first. The sample may have been swapped, and earlier sweeps must not pull a failing one within
  // its limits.
  const alone = limits.length > 0 ? fit([own]) : undefined;
  return alone?.judged?.verdict === "fail" ? alone : fit([...kept, own]);
}

function fitSweeps(
  { material, display }: Readonly<ProjectSettings>,
  shown: ActiveTrace,
  measured: NamedSweep[],
  limits: ProjectSettings["material"]["limits"],
): JudgedMaterial {
  const { fixture } = material;
  const texts = layerTexts(material);
  // The fixture and the port extension move the plane to the sample. The gate would bend the ends of the band, and is left out.
  const moved = measured.map(({ trace }) => atReferencePlane(trace, display.extension, shown));
  const plane = [...new Set(moved.flatMap(({ notes }) => notes))];
  const described = {
    conditions: describeConditions({ fixture, guide: shown.guide.name, layers: texts }, measured, plane),
    limits: limits.map(describeLimit),
  };
  try {
    const sweeps = measured.map(({ backing }, i) => ({ trace: moved[i].trace, backing: parseBacking(backing) }));
    const fit = fitMaterial({ fixture, guide: shown.guide, layers: texts.map(parseLayer), sweeps });
    return { ...described, fit, judged: limits.length > 0 ? judgeMaterial(fit, limits) : undefined };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...described, problem: error.message, judged: limits.length > 0 ? cannotSay(error.message) : undefined };
  }
}

function keptSweeps(project: StoredProject): Promise<NamedSweep[]> {
  return Promise.all(
    project.settings.material.kept.map(async ({ name, file, backing }) => ({
      name,
      trace: (await openStoredTrace(project, file, ignoreWarnings)).gamma,
      backing,
    })),
  );
}
