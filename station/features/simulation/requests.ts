import * as z from "zod";
import { ignoreWarnings, InputError } from "../../../core/errors.ts";
import { requireCoverage } from "../../../core/network/grid.ts";
import { PRESET_NAMES } from "../../../core/presets.ts";
import {
  hasCoefficients,
  loadCoverage,
  loadName,
  loadReflection,
  requireNamedLoad,
} from "../../../core/standards/load.ts";
import { faultsSchema } from "../../../drivers/simulation/faults.ts";
import { openTrace } from "../../ground/inputs.ts";
import { query, request, type Upload, upload } from "../../ground/request.ts";
import { portOf, suitsAnyLine } from "../../project/kit.ts";
import { isStoredLoad, openProjectLoad, storeLoadFile } from "../../project/loads.ts";
import { presetSettings, sweepFrequencies } from "../../project/schema/settings.ts";
import type { Services } from "../services.ts";

export function simulationRequests({ project, warn }: Pick<Services, "project" | "warn">) {
  const namedLoad = async (text: string): Promise<string> => {
    const { settings } = project;
    const load = isStoredLoad(text) ? await openProjectLoad(project, text, warn) : requireNamedLoad(text);
    if (load.kind === "open" || load.kind === "file" || hasCoefficients(load))
      loadReflection(
        load,
        sweepFrequencies(settings.sweep),
        portOf(settings),
        load.kind === "file" ? ignoreWarnings : warn,
      );
    return isStoredLoad(text) ? text : loadName(load);
  };
  const fileLoad = async (file: Upload): Promise<string> => {
    requireCoverage(loadCoverage(await openTrace(file, warn))[0], sweepFrequencies(project.settings.sweep));
    return storeLoadFile(project, file);
  };

  return {
    /** Puts a load on the simulated port. */
    "simulation.connect": query(z.union([z.string().max(300), upload]), async (load) => {
      const name = typeof load === "string" ? await namedLoad(load) : await fileLoad(load);
      await project.update(({ simulation }) => void (simulation.load = name));
    }),

    /** Faults that are left out are switched off. */
    "simulation.setFaults": query(faultsSchema, (faults) =>
      project.update(({ simulation }) => void (simulation.faults = faults)),
    ),

    /** Changes to another simulated bench, with its guide, states and sweep. */
    "simulation.setPreset": request(z.enum(PRESET_NAMES), (preset) =>
      project.update((settings) => {
        const { system, detector, standards } = settings.characterization;
        if (system || detector || standards.length > 0) {
          throw new InputError(
            "this project holds a characterization of its present bench; start a new project for another",
          );
        }
        const { bench, sweep, simulation } = presetSettings(preset, settings.name);
        const load = suitsAnyLine(settings.simulation.load) ? settings.simulation.load : simulation.load;
        Object.assign(settings, { bench, sweep, simulation: { ...simulation, load } });
      }),
    ),
  };
}
