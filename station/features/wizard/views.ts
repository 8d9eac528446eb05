// Each step's verdict and plots, made from the project's files when a window asks.
import {
  calibrate,
  devicePort,
  leastReflective,
  measureReadings,
  modelStandard,
  solveErrorTerms,
  usableStandard,
} from "../../../core/calibration/index.ts";
import {
  describeLearned,
  jobLoad,
  jobTitle,
  type LoadRoute,
  measuredNoise,
  planLoads,
  planSlide,
  reflectionDisagreement,
  reviewSystem,
  reviewTables,
  runAttenuations,
  type Step,
  tableOf,
  USUAL_NOISE,
  verify,
} from "../../../core/characterization/index.ts";
import { channelName, REFERENCE_NAME } from "../../../core/detector/readings.ts";
import { type DetectorTable, eachTable } from "../../../core/detector/table.ts";
import { describeCalibration } from "../../../core/diagnosis/index.ts";
import { ignoreWarnings, InputError } from "../../../core/errors.ts";
import type { Plot } from "../../../core/figures/plot.ts";
import { fail, type Finding, pass, warning } from "../../../core/finding.ts";
import { mean } from "../../../core/math/statistics.ts";
import { inPlaceOf, reduceSystem, systemCoverage } from "../../../core/model/index.ts";
import { covers } from "../../../core/network/grid.ts";
import { resampler } from "../../../core/network/resample.ts";
import { parseGuide } from "../../../core/network/waveguide.ts";
import { loadReflection } from "../../../core/standards/load.ts";
import { formatFixed } from "../../../core/units.ts";
import { outlineBench, sweepShapeOf } from "../../bench/outline.ts";
import { openSystem } from "../../ground/inputs.ts";
import { inProjectWords, openCalibrationInput } from "../../measuring/calibration-input.ts";
import { openCharacterization, openDetectorLaw } from "../../project/characterization-files.ts";
import { detectorRunOf } from "../../project/detector-run.ts";
import { chosenLoads, portOf } from "../../project/kit.ts";
import { openProjectLoad } from "../../project/loads.ts";
import { type ProjectSettings, evenFrequencies } from "../../project/schema/settings.ts";
import { whyStale } from "../../project/dependencies.ts";
import type { StoredProject } from "../../project/stored.ts";
import { freshAcquisition, freshAcquisitions, openLoadAcquisition } from "../../project/acquisitions.ts";
import { openDetectorSteps } from "./detector.ts";
import { plotsOf } from "./judge.ts";
import { qualifyView } from "./qualify.ts";
import { slideSoFar } from "./slide.ts";
import type { StepView } from "./state.ts";
import { isScaled, openConnections, routeJobs } from "./system.ts";
import * as plots from "../../../core/figures/wizard-plots.ts";

const NOTHING: StepView = { findings: [], plots: [] };
const PLAN_POINTS = 201;

/** An input error that prevents the view is shown as the step's verdict. */
export async function viewOf(project: StoredProject, step: Step): Promise<StepView> {
  try {
    return await { bench, detector, system, review, standards, qualify: qualifyView, verify: verification }[step](
      project,
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { findings: [fail(error.message)], plots: [] };
  }
}

async function bench(project: StoredProject): Promise<StepView> {
  const [take] = freshAcquisitions(project.settings, "bench");
  if (!take) return { findings: await needsOf(project), plots: [] };
  const { name, readings } = await openLoadAcquisition(project, take);
  return { findings: take.findings, plots: plots.benchPlots(name, readings, project.settings.bench.states) };
}

/** The loads and parts that later steps need, so that the user can fetch them now. */
async function needsOf(project: StoredProject): Promise<Finding[]> {
  const { settings } = project;
  const stepped = detectorRunOf(settings).by === "attenuator" ? " and a calibrated attenuator" : "";
  const run = outlineBench(settings).unit === "V" ? [pass(`the Detector step takes a match${stepped}`)] : [];
  return [...(settings.wizard.route === "slide" ? (await loadPlan(project, "slide")).findings : []), ...run];
}

/** Names the bench's detectors that a table leaves out. */
function describeUntabled(settings: Readonly<ProjectSettings>, table: DetectorTable): Finding[] {
  const { channels, reference } = outlineBench(settings);
  const untabled = [...Array(channels).keys()].filter((channel) => channel > 0 && !table.channels?.[channel - 1]);
  return [
    ...untabled.map((channel) => warning(`${channelName(channel, channels)} has no table, and takes channel 1's`)),
    ...(reference === "V" && !table.reference
      ? [
          warning(
            `${REFERENCE_NAME} has no table, and is taken as square law; to measure one, couple it after the attenuator`,
          ),
        ]
      : []),
  ];
}

async function detector(project: StoredProject): Promise<StepView> {
  const { settings } = project;
  const { unit, channels, reference } = outlineBench(settings);
  if (unit !== "V") {
    const ofReference = reference === "V" ? [pass(`${REFERENCE_NAME} is taken as square law`)] : [];
    return { findings: [pass("this detector reads power, so it needs no law"), ...ofReference], plots: [] };
  }
  const takes = freshAcquisitions(settings, "detector");
  const { darks = [] } = takes.at(0) ?? {};
  const microvolts = (part: "level" | "noise"): string =>
    darks
      .slice(0, reference === "V" ? undefined : channels)
      .map((dark) => formatFixed(dark[part] * 1e6, 1))
      .join(", ");
  const who = darks.length > 1 ? "the detectors read" : "it reads";
  const dark =
    takes.length > 0
      ? [
          pass(`in the dark ${who} ${microvolts("level")} µV, with ${microvolts("noise")} µV of noise`),
          ...takes[0].findings,
        ]
      : [];
  if (takes.length > 0 && takes.length < runAttenuations(settings.wizard.detectorRun).length) {
    const { steps } = await openDetectorSteps(project);
    const sofar = eachTable(tableOf(steps, darks, 0)).map((own) => ({ ...own, diode: true }));
    return { findings: dark, plots: plots.tablePlots(sofar) };
  }
  if (!settings.characterization.detector) return NOTHING;
  const law = await openDetectorLaw(project, evenFrequencies(settings.sweep), ignoreWarnings);
  if (law?.kind !== "table") {
    const advice =
      law?.kind === "log" ? "a log law" : "square law, which for a diode holds only up to a few millivolts";
    return {
      findings: [pass(`${channels > 1 || reference ? "each" : "the"} detector is taken to follow ${advice}`)],
      plots: [],
    };
  }
  // Every step took a dark reading, and the table's lowest steps need the mean of them all.
  const offsets = darks.map((_, place) => mean(takes.map((take) => take.darks![place].level)));
  const { tables, findings } = reviewTables(law.table, offsets);
  const { by, restingDb } = detectorRunOf(settings);
  const back =
    takes.length > 0 && by === "attenuator"
      ? [pass(`set the attenuator back to ${restingDb} dB for all other sweeps`)]
      : [];
  return {
    findings: [...back, ...findings, ...describeUntabled(settings, law.table), ...dark],
    plots: plots.tablePlots(tables),
  };
}

/** Shows the stored system if it is newer than the chosen route's sweeps, and otherwise that route's progress. */
async function system(project: StoredProject): Promise<StepView> {
  const { settings } = project;
  const { route } = settings.wizard;
  const stored = settings.characterization.system;
  const takes = routeJobs(settings, route).flatMap((job) => freshAcquisition(settings, job) ?? []);
  const last = takes.toSorted((a, b) => a.takenAt.localeCompare(b.takenAt)).at(-1);
  const twice = reflectionDisagreement(await openConnections(project, takes));
  const checks = twice.length > 0 ? [plots.disagreementPlot(twice)] : [];
  const sameLoads =
    route === "vna" ||
    route === "files" ||
    String(stored?.loads) === String([...new Set(routeJobs(settings, route).map(jobLoad))]);

  if (
    stored?.route === route &&
    sameLoads &&
    !whyStale(settings, stored.basis) &&
    stored.takenAt >= (last?.takenAt ?? "")
  ) {
    const characterization = await openCharacterization(project, evenFrequencies(settings.sweep), ignoreWarnings);
    const shifter = plots.shifterPlots(reviewSystem(characterization, false, USUAL_NOISE, settings.bench.channels));
    const made = pass(`the system is stored in the project's folder “${stored.folder}”, and is in use`);
    const uncertainty = inPlaceOf(characterization.system)?.uncertainty;
    return {
      findings: [...(stored.findings ?? []), made],
      learned: describeLearned(characterization.system, settings.bench.channels),
      plots: [
        ...(uncertainty ? [plots.systemErrorPlot(uncertainty)] : []),
        ...(await comparison(project)),
        ...shifter,
        ...checks,
      ],
    };
  }
  const sofar = route === "slide" && last ? (await slideSoFar(project)).uncertainty : undefined;
  const isPlanned = route === "power" || (route === "slide" && !takes.some(({ job }) => jobLoad(job) === "slide"));
  const plan = isPlanned
    ? await loadPlan(project, route)
    : { findings: [], plots: sofar ? [plots.systemErrorPlot(sofar)] : [] };
  if (!last) return plan;
  const latest = last.findings.length > 0 ? last.findings : [pass(`${jobTitle(last.job)} passed its checks`)];
  return {
    findings: [...latest, ...plan.findings],
    plots: [...(await plotsOf(project, last)), ...checks, ...plan.plots],
  };
}

async function loadPlan(project: StoredProject, route: LoadRoute): Promise<StepView> {
  const { settings } = project;
  const frequencies = evenFrequencies({ ...settings.sweep, points: Math.min(PLAN_POINTS, settings.sweep.points) });
  const loads = await Promise.all(
    chosenLoads(settings, route).map((load) => openProjectLoad(project, load, ignoreWarnings)),
  );
  if (route === "slide")
    return { findings: planSlide(parseGuide(settings.bench.guide), frequencies, loads), plots: [] };
  const plan = planLoads(loads, frequencies, portOf(settings));
  return { findings: plan.findings, plots: [plots.loadPlanPlot(frequencies, plan)] };
}

async function comparison(project: StoredProject): Promise<Plot[]> {
  const { settings } = project;
  const [stored, { measured }] = [settings.characterization.system!, settings.wizard];
  if (!stored.loads || !measured || whyStale(settings, measured.basis)) return [];
  const systems = await Promise.all(
    [stored, measured].map(({ folder }) => openSystem(project.path(folder), ignoreWarnings)),
  );
  const coverage = systemCoverage(systems[1]);
  const shared = systems[0].states[0].frequencies.filter((hertz) =>
    coverage.every(({ frequencies }) => covers(frequencies, hertz)),
  );
  if (shared.length === 0) return [];
  const [inferred, reference] = systems.map((each) => reduceSystem(each, shared, {}, ignoreWarnings));
  return plots.comparisonPlots(inferred, reference, isScaled(settings));
}

async function review(project: StoredProject): Promise<StepView> {
  const { settings } = project;
  const characterization = await openCharacterization(project, evenFrequencies(settings.sweep), ignoreWarnings);
  const [take] = freshAcquisitions(settings, "review");
  const noise = take ? measuredNoise(characterization, await openLoadAcquisition(project, take)) : USUAL_NOISE;
  const reviewed = reviewSystem(characterization, isScaled(settings), noise, settings.bench.channels);
  const assumed = warning(
    `until the short is measured, a reading's noise is taken as ${USUAL_NOISE.fraction * 100}% of it`,
  );
  return { findings: take?.findings ?? [...reviewed.findings, assumed], plots: plots.reviewPlots(reviewed) };
}

async function standards(project: StoredProject): Promise<StepView> {
  const { settings } = project;
  const findings: Finding[] = [];
  const warn = inProjectWords((message) => findings.push(warning(message)));
  const input = await openCalibrationInput(project, warn);
  const { characterization } = input;
  if (input.standards.length === 0) return { findings, plots: [] };

  const shape = sweepShapeOf(settings);
  const { frequencies } = shape;
  const calibration = calibrate(input, shape, warn);
  const { mode, description } = calibration;
  describeCalibration(calibration).forEach(warn);
  findings.unshift(
    pass(mode === "free" ? `the correction uses ${description}` : `the ${mode} correction is in force: ${description}`),
    // This view is of all the standards, so each finding names its own.
    ...freshAcquisitions(settings, "standard").flatMap(({ job, findings }) =>
      findings.map((finding) => ({ ...finding, message: `${jobTitle(job)}: ${finding.message}` })),
    ),
  );
  const modelled = input.standards.map((each) =>
    modelStandard(characterization, usableStandard(characterization, each), ignoreWarnings),
  );
  const level = plots.levelPlot(leastReflective(modelled));
  if (modelled.length < 3) return { findings, plots: [level] };

  const seen = modelled.map(({ name, readings, load }) => {
    const { measurement } = measureReadings({ ...input, mode: "scale" }, name, readings, ignoreWarnings);
    return {
      name,
      known: loadReflection(load, frequencies, devicePort(characterization), ignoreWarnings),
      seen: resampler(name, measurement.frequencies, frequencies, ignoreWarnings).trace(measurement),
    };
  });
  return {
    findings,
    plots: [
      level,
      ...plots.errorTermPlots(
        frequencies,
        solveErrorTerms(seen, () => true),
      ),
    ],
  };
}

/** Shows the verdict that was stored when the load was measured, as the list of steps and the report do. */
async function verification(project: StoredProject): Promise<StepView> {
  const [take] = freshAcquisitions(project.settings, "verify");
  if (!take) return NOTHING;
  const standard = await openLoadAcquisition(project, take);
  const verified = verify(await openCalibrationInput(project, ignoreWarnings), standard, ignoreWarnings);
  return { findings: take.findings, plots: plots.verificationPlots(standard.name, verified) };
}
