import { withoutDetectorErrors } from "../detector/channels.ts";
import { detectorKind, type DetectorLaw, linearizer, type Linearizer } from "../detector/law.ts";
import type { ReadingUnit } from "../detector/readings.ts";
import { InputError, type Warn } from "../errors.ts";
import { type Model, reduceSystem } from "../model/model.ts";
import { devicePortOhms, type InPlace, type System, systemCoverage } from "../model/system.ts";
import type { Coverage } from "../network/grid.ts";
import type { Guide } from "../network/waveguide.ts";
import { type FileLoad, loadCoverage, loadReflection, type Port } from "../standards/load.ts";

/** All that is known of a bench before any standard is measured. */
export interface Characterization {
  system: System;
  detector?: DetectorLaw;
  guide?: Guide;
  sourceMatch?: FileLoad;
  detectorMatch?: FileLoad;
  /** A cache of the models made so far, so that sweeps on the same grid share one. */
  models?: Model[];
}

/** A characterization made ready for one frequency grid. */
export interface Forward {
  model: Model;
  linearize: Linearizer;
}

export function devicePort({ system, guide }: Characterization): Port {
  return { guide, referenceOhms: devicePortOhms(system) };
}

export function detectorCoverage(detector: DetectorLaw | undefined, unit: ReadingUnit): Coverage[] {
  const table = unit === "V" && detector?.kind === "table" ? detector.table : undefined;
  return table && table.frequencies.length > 1 ? [{ name: "the detector table", frequencies: table.frequencies }] : [];
}

export function characterizationCoverage(characterization: Characterization, unit: ReadingUnit): Coverage[] {
  const { system, detector, sourceMatch, detectorMatch } = characterization;
  const matches = [sourceMatch, detectorMatch].flatMap((load) => (load ? loadCoverage(load) : []));
  return [...systemCoverage(system), ...detectorCoverage(detector, unit), ...matches];
}

export function modelOn(characterization: Characterization, frequencies: Float64Array, warn: Warn): Model {
  const { system, guide, sourceMatch, detectorMatch, models } = characterization;
  const made = models?.find(
    ({ frequencies: own }) => own.length === frequencies.length && own.every((hertz, i) => hertz === frequencies[i]),
  );
  if (made) return { ...made, frequencies };
  const ohms = system.states[0].referenceOhms;
  const terminations = {
    source: sourceMatch && loadReflection(sourceMatch, frequencies, { guide, referenceOhms: ohms[0] }, warn),
    detector: detectorMatch && loadReflection(detectorMatch, frequencies, { guide, referenceOhms: ohms[2] }, warn),
  };
  const model = reduceSystem(system, frequencies, terminations, warn);
  models?.push(model);
  return model;
}

export function forwardOn(
  characterization: Characterization,
  frequencies: Float64Array,
  unit: ReadingUnit,
  warn: Warn,
): Forward {
  const nominal = linearizer(characterization.detector, unit, frequencies, warn);
  const [stored, learned] = [characterization.system.inPlace?.detector, learnedDetector(characterization, unit)];
  if (stored && !learned) {
    const [then, now] = [stored.nominal, detectorKind(characterization.detector, unit)].map((kind) => LAW_TITLES[kind]);
    warn(
      `the system was characterized with ${then}, and is now used with ${now}, so what it learned of the detector was not used; give the same detector options as to characterize`,
    );
  }
  const linearize: Linearizer = (readings, first) => {
    if (!learned) return nominal(readings, first);
    if (Boolean(readings.reference) === Boolean(learned.sourceLevel))
      return withoutDetectorErrors(nominal(readings, first), learned);
    const [then, now] = readings.reference ? ["without", "have"] : ["with", "lack"];
    throw new InputError(
      `the system was characterized ${then} a reference detector, and these readings ${now} one; take both in the same way`,
    );
  };
  return { model: modelOn(characterization, frequencies, warn), linearize };
}

const LAW_TITLES = {
  table: "a detector table",
  log: "a log law",
  square: "no detector table",
  power: "readings of power",
};

/** What a system has learned of its detector, if that is the detector in use. */
export function learnedDetector({ system, detector }: Characterization, unit: ReadingUnit): InPlace["detector"] {
  const learned = system.inPlace?.detector;
  return learned?.nominal === detectorKind(detector, unit) ? learned : undefined;
}
