import * as z from "zod";
import { MISTAKES, routeRefusal, ROUTES, STEPS } from "../../../core/characterization/index.ts";
import { ignoreWarnings, InputError } from "../../../core/errors.ts";
import { readBudget } from "../../../core/formats/budget.ts";
import { isMultiplied } from "../../../core/network/frequency-map.ts";
import { parseGuide } from "../../../core/network/waveguide.ts";
import { PRESET_NAMES, PRESETS } from "../../../core/presets.ts";
import { taskQueue } from "../../../core/task-queue.ts";
import type { Publish } from "../../ground/events.ts";
import { parseFile } from "../../ground/inputs.ts";
import { noParams, query, request, upload } from "../../ground/request.ts";
import { storeDetectorTable } from "../../project/characterization-files.ts";
import { SATURATED_MULTIPLIER } from "../../project/detector-run.ts";
import { FreshAnswers } from "../../project/fresh-answers.ts";
import { checkedKit, setKit, suitsAnyLine } from "../../project/kit.ts";
import { rawPath, safeFileName } from "../../project/paths.ts";
import { benchSchema, presetSettings, type ProjectSettings } from "../../project/schema/settings.ts";
import { detectorLawSchema } from "../../project/schema/stored-characterization.ts";
import { detectorRunShape, jobSchema, type KitEntry, kitSchema, loadText } from "../../project/schema/wizard.ts";
import { dropStandards, olderStandards } from "../../project/standards.ts";
import type { Services } from "../services.ts";
import { forgetDetectorRun, importedTable, setDetector } from "./detector.ts";
import { adoptBudget, qualificationOf } from "./qualify.ts";
import { verificationReport } from "./report.ts";
import type { WizardState } from "./state.ts";
import { importedSystem, inspectSystemFiles, systemFilesSchema } from "./system-files.ts";
import { storeSystem } from "./system.ts";
import { viewOf } from "./views.ts";
import { VIEWS_REST_ON, Wizard } from "./wizard.ts";

const { guide, states, channels, reference } = benchSchema.shape;
const benchChange = z
  .strictObject({ guide, states, channels: channels.unwrap(), reference: reference.unwrap() })
  .partial();

const mistake = z.enum(MISTAKES).optional();

function checkBench({ bench, simulation }: ProjectSettings): void {
  const own = PRESETS[simulation.preset].guide;
  if (bench.kind === "simulated" && bench.guide !== own) {
    throw new InputError(
      `the simulated bench is built of ${own}; choose its other preset, or assign instruments for another guide`,
    );
  }
  const twin = bench.states.find((control, state) => bench.states.indexOf(control) !== state);
  if (twin !== undefined) throw new InputError(`the control value ${twin} is there twice; give each state its own`);
}

function leaveRefusedRoute({ bench, wizard }: Pick<ProjectSettings, "bench" | "wizard">): void {
  if (routeRefusal(wizard.route, bench.channels)) wizard.route = "slide";
}

export function wizardRequests(
  { project, bench, maths }: Pick<Services, "project" | "bench" | "maths">,
  publish: Publish<WizardState>,
) {
  const wizard = new Wizard({ project, bench, maths }, publish);
  const views = new FreshAnswers(project, VIEWS_REST_ON);
  const reading = { label: "Reading the files" };
  // Changes to the kit are queued, or a slow check of one could undo a later one.
  const inTurn = taskQueue();
  const changeKit = (entries: KitEntry[]): Promise<void> =>
    inTurn(async () => setKit(project, await maths.run(checkedKit, [entries])));

  return {
    /** A step's verdict and plots. */
    "wizard.view": query(z.enum(STEPS), (step) => views.ask(step, (signal) => maths.run(viewOf, [step], { signal }))),

    /** One connection: a fresh sweep, checked at once, and put into use unless it fails. */
    "wizard.take": request(
      z.strictObject({ job: jobSchema, mistake, resume: z.boolean().optional() }),
      ({ job, ...options }) => wizard.take(job, options),
    ),

    "wizard.report": query(noParams, () => maths.run(verificationReport, [], { label: "Writing the report" })),

    /** Overrules the check that refused the last result. Returns that result's job, or nothing if it was a system. */
    "wizard.useAnyway": request(noParams, () => wizard.useAnyway()),

    /** A preset's guide, states and sweep; on the simulated bench, its hardware too. */
    "wizard.setPreset": request(z.enum(PRESET_NAMES), (preset) =>
      project.update(({ name, bench, sweep, simulation, wizard }) => {
        const own = presetSettings(preset, name);
        // A multiplier's drive power does not suit a bench without a multiplier.
        if (bench.maps.source) sweep.powerDbm = own.sweep.powerDbm;
        Object.assign(bench, { ...own.bench, kind: bench.kind });
        delete sweep.segments;
        Object.assign(sweep, PRESETS[preset].sweep);
        leaveRefusedRoute({ bench, wizard });
        if (bench.kind !== "simulated" || simulation.preset === preset) return;
        simulation.preset = preset;
        if (!suitsAnyLine(simulation.load)) simulation.load = own.simulation.load;
      }),
    ),

    "wizard.setBench": request(benchChange, (change) =>
      project.update((settings) => {
        Object.assign(settings.bench, change);
        settings.bench.guide = parseGuide(settings.bench.guide).name;
        checkBench(settings);
        leaveRefusedRoute(settings);
      }),
    ),

    "wizard.setDetectorRun": request(detectorRunShape.partial(), (change) =>
      project.update((settings) => {
        if (change.by === "source" && isMultiplied(settings.bench.maps)) throw new InputError(SATURATED_MULTIPLIER);
        Object.assign(settings.wizard.detectorRun, change);
        forgetDetectorRun(settings);
      }),
    ),

    /** Reads the detector's run from this step to its end, where the source or a simulator steps the power. */
    "wizard.runDetector": request(z.strictObject({ first: z.int().min(0), mistake }), ({ first, mistake }) =>
      wizard.runDetector(first, mistake),
    ),

    "wizard.setDetectorLaw": request(detectorLawSchema, (law) => setDetector(project, law)),

    "wizard.importDetector": request(upload, async (file) => {
      const table = await maths.run(importedTable, [file], reading);
      await project.writeFile(rawPath("wizard", file.name), file.bytes);
      await setDetector(project, await storeDetectorTable(project, table));
    }),

    "wizard.setRoute": request(z.enum(ROUTES), (route) =>
      project.update(({ bench, wizard }) => {
        const refusal = routeRefusal(route, bench.channels);
        if (refusal) throw new InputError(`${refusal}; choose a route with no VNA`);
        wizard.route = route;
      }),
    ),

    /** Which of the kit's loads a route infers the system from. */
    "wizard.chooseLoads": request(
      z.strictObject({ route: z.enum(["s21", "power", "slide"]), loads: z.array(loadText).max(32) }),
      ({ route, loads }) => project.update(({ wizard }) => void (wizard.loads[route] = loads)),
    ),

    /** Computes the system from a route's stored sweeps, without using the bench. */
    "wizard.makeSystem": request(z.enum(ROUTES).exclude(["files"]), (route) => wizard.makeSystem(route)),

    /** Shows what a system's files hold, and changes nothing. */
    "wizard.inspectSystem": query(systemFilesSchema, (choice) => maths.run(inspectSystemFiles, [choice], reading)),

    "wizard.importSystem": request(systemFilesSchema, async (choice) => {
      const folder = rawPath("wizard", "files");
      const derived = await maths.run(importedSystem, [choice, folder], reading);
      for (const { name, bytes } of choice.files) await project.writeFile(`${folder}/${safeFileName(name)}`, bytes);
      await storeSystem(project, derived);
    }),

    "wizard.setKit": request(kitSchema, changeKit),

    /** Evaluates the qualification's sweeps, and puts the standard deviations into the budget. */
    "wizard.qualify": request(noParams, async () => {
      const qualification = await maths.run(qualificationOf, [], { label: "Qualifying the bench" });
      await project.update(({ characterization }) => void (characterization.qualification = qualification));
    }),

    "wizard.openBudget": request(upload, async (file) => {
      const budget = await parseFile(file, ignoreWarnings, readBudget);
      await project.update((settings) => adoptBudget(settings, budget, file.name));
    }),

    /** Discards the qualification, so that its terms are assumed again. The readings stay on disk. */
    "wizard.forgetQualification": request(noParams, () =>
      project.update(({ characterization, wizard }) => {
        delete characterization.qualification;
        wizard.takes = wizard.takes.filter(({ job }) => job.kind !== "qualify");
      }),
    ),

    /** Measures a known load now, and adds it to the project's standards in place of an earlier one of that load. */
    "standards.measure": request(loadText, async (load) => {
      const { used, findings } = await wizard.take({ kind: "standard", load });
      if (!used) throw new InputError(findings.find(({ level }) => level === "fail")!.message);
      return findings;
    }),

    /** Takes a load's standard out of use. Its readings stay on disk. */
    "standards.remove": request(loadText, (load) =>
      project.update((settings) => {
        if (!settings.characterization.standards.some((standard) => standard.load === load))
          throw new InputError("there is no such standard in this project");
        dropStandards(settings, [load]);
      }),
    ),

    /** Takes out of use the standards that were measured before the latest round. */
    "standards.dropOlder": request(noParams, () =>
      project.update((settings) =>
        dropStandards(
          settings,
          olderStandards(settings).map(({ load }) => load),
        ),
      ),
    ),
  };
}
