// The project's sample, fitted to the active trace. The screen, the verdict, a batch and a report all start here.
import { ignoreWarnings, InputError } from "../../core/errors.ts";
import { cannotSay, describeLimit, type JudgedMaterial, judgeMaterial } from "../../core/materials/limits.ts";
import { fitMaterial, type MaterialFit, type Sample } from "../../core/materials/material.ts";
import { parseBacking, parseLayer } from "../../core/materials/stack.ts";
import { extendPort } from "../../core/traces/extension.ts";
import { openStoredTrace } from "../project/overlays.ts";
import type { ProjectSettings } from "../project/schema/settings.ts";
import type { StoredProject } from "../project/stored.ts";
import type { Shown } from "./shown.ts";

/** This thread's last fit, which the next sweep of the same sample starts from. */
let last: { setUp: string; trace: unknown; fit: MaterialFit } | undefined;

/** Of the active trace alone, or with the `others` that were kept. Undefined while the project names no layer. */
export function materialOf(
  settings: Readonly<ProjectSettings>,
  shown: Shown,
  others: Sample["sweeps"] = [],
): JudgedMaterial | undefined {
  const { fixture, layers, backing, limits } = settings.material;
  if (layers.length === 0) return undefined;
  const texts = layers.map(({ thickness, permittivity }) => `${thickness}:${permittivity}`);
  const described = {
    description: `${fixture}; ${texts.join(", ")}; backed by ${backing}`,
    limits: limits.map(describeLimit),
  };
  const [{ guide }, { extension }, { re }] = [shown, settings.display, shown.trace()];
  const setUp = JSON.stringify([
    described.description,
    guide,
    extension,
    others.map((each) => [each.backing, each.trace.re[0]]),
  ]);
  try {
    if (last?.setUp !== setUp || last.trace !== re) {
      // A sweep that has just been kept is still the active one, and counts once.
      const isKept = others.some(
        ({ trace }) => trace.re.length === re.length && trace.re.every((value, i) => !(Math.abs(value - re[i]) > 1e-6)),
      );
      const own = isKept ? [] : [{ trace: shown.trace("shared"), backing: parseBacking(backing) }];
      // The port extension moves the plane to the sample. The gate would bend the ends of the band, and is left out.
      const sweeps = [...others, ...own].map((sweep) => ({
        ...sweep,
        trace: extendPort(sweep.trace, guide, extension),
      }));
      const fit = fitMaterial(
        { fixture, guide, layers: texts.map(parseLayer), sweeps },
        last?.setUp === setUp ? last.fit : undefined,
      );
      last = { setUp, trace: re, fit };
    }
    return { ...described, fit: last.fit, judged: limits.length > 0 ? judgeMaterial(last.fit, limits) : undefined };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...described, problem: error.message, judged: limits.length > 0 ? cannotSay(error.message) : undefined };
  }
}

export async function keptSweeps(project: StoredProject): Promise<Sample["sweeps"]> {
  return Promise.all(
    project.settings.material.kept.map(async ({ file, backing }) => ({
      trace: (await openStoredTrace(project, file, ignoreWarnings)).gamma,
      backing: parseBacking(backing),
    })),
  );
}
