// Wraps the source and the detectors so that they take the measuring frequency, and converts that to each instrument's
// frequency. Every setting passes through here, and is checked against the instrument's ratings.
import { InputError } from "../core/errors.ts";
import { instrumentHertz, type TunedPart } from "../core/network/frequency-map.ts";
import { formatFrequency } from "../core/units.ts";
import type { BenchLayout, BenchRatings } from "./layout.ts";
import type { Detector, Source } from "./roles.ts";

interface Mapping extends Pick<BenchLayout, "maps"> {
  ratings: BenchRatings;
}

const TITLES: Record<TunedPart, string> = { source: "source", oscillator: "local oscillator", detector: "detector" };

function ratedFrequency({ maps, ratings }: Mapping, part: TunedPart, hertz: number): number {
  const [setting, { lowestHz = 0, highestHz = Infinity } = {}] = [instrumentHertz(maps, part, hertz), ratings[part]];
  if (setting >= lowestHz && setting <= highestHz) return setting;
  const needed = formatFrequency(setting) + (setting === hertz ? "" : ` to measure at ${formatFrequency(hertz)}`);
  const limit =
    setting < lowestHz ? `lowest is ${formatFrequency(lowestHz)}` : `highest is ${formatFrequency(highestHz)}`;
  throw new InputError(
    `the ${TITLES[part]} would be set to ${needed}, and its ${limit}; change the sweep, or its Frequencies on the Instruments screen`,
  );
}

/** Throws unless every instrument can be tuned to measure at this frequency. */
export function requireTunable(mapping: Mapping, hertz: number): void {
  for (const part of ["source", "detector", "oscillator"] as const)
    if (part !== "oscillator" || mapping.maps.oscillator) ratedFrequency(mapping, part, hertz);
}

/** A multiplier or a mixer is driven only once its ceiling is known. */
function requireDrive({ maps, ratings }: Mapping, part: "source" | "oscillator", dbm: number): void {
  const ceiling = ratings[part]?.ceilingDbm;
  const driven = part === "source" ? "multiplier" : "mixer";
  if (ceiling === undefined && (part === "oscillator" || (maps.source?.factor ?? 1) > 1)) {
    throw new InputError(
      `too much drive destroys a ${driven}; type the ${TITLES[part]}'s "Highest drive" from the ${driven}'s data sheet, on the Instruments screen`,
    );
  }
  requireBelowCeiling(ratings, part, dbm);
}

export function requireBelowCeiling(ratings: BenchRatings, part: "source" | "oscillator", dbm: number): void {
  const ceiling = ratings[part]?.ceilingDbm ?? Infinity;
  if (dbm > ceiling)
    throw new InputError(`${dbm} dBm is above the ${TITLES[part]}'s highest drive, ${ceiling} dBm; lower the power`);
}

/** Like Promise.all, but waits for every promise to settle before it rejects. */
async function allFinished<T>(tasks: (Promise<T> | undefined)[]): Promise<(T | undefined)[]> {
  const all = tasks.map((work) => Promise.resolve(work));
  await Promise.allSettled(all);
  return Promise.all(all);
}

/** The local oscillator is tuned and switched together with the source. */
export function mappedSource(source: Source, oscillator: Source | undefined, mapping: Mapping): Source {
  const both = [source, oscillator ?? []].flat();
  let driven = false;
  return {
    unconfirmed: both.some(({ unconfirmed }) => unconfirmed),
    isOn: both.every((each) => each.isOn)
      ? async () => (await allFinished(both.map((each) => each.isOn!()))).includes(true)
      : undefined,
    async setFrequency(hertz) {
      const [setting, local] = [
        ratedFrequency(mapping, "source", hertz),
        oscillator && ratedFrequency(mapping, "oscillator", hertz),
      ];
      await allFinished([source.setFrequency(setting), oscillator?.setFrequency(local!)]);
    },
    async setPower(dbm) {
      const drive = mapping.maps.oscillator?.driveDbm;
      requireDrive(mapping, "source", dbm);
      if (oscillator && drive === undefined)
        throw new InputError("the local oscillator has no drive; type it in on the Instruments screen");
      if (oscillator) requireDrive(mapping, "oscillator", drive!);
      await allFinished([source.setPower(dbm), oscillator?.setPower(drive!)]);
      driven = true;
    },
    async setOutput(on) {
      if (on && !driven) throw new RangeError("RF must not go on at whatever level the source was left at");
      await allFinished(both.map((each) => each.setOutput(on)));
    },
  };
}

export function mappedDetector(detector: Detector, mapping: Mapping): Detector {
  return {
    ...detector,
    async tune(hertz) {
      const setting = ratedFrequency(mapping, "detector", hertz);
      await detector.tune?.(setting);
    },
    readDark: detector.readDark && (async (hertz) => detector.readDark!(ratedFrequency(mapping, "detector", hertz))),
  };
}
