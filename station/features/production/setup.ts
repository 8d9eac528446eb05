// A unit's setup, which is every setting that decides its verdict; and its test, which outlasts a fresh calibration.
import { CHANGES } from "../../project/aspects.ts";
import { toJson } from "../../project/json-file.ts";
import { type Aspects, basisOf, EVERYTHING, RENEWED, RESTS_ON } from "../../project/rests-on.ts";
import { presetSettings, type ProjectSettings } from "../../project/schema/settings.ts";
import { setupInForce } from "../../project/setup.ts";
import { digestOf } from "./digest.ts";
import type { UnitRecord } from "./unit.ts";

const OF_A_TEST = RESTS_ON.verdict.filter((aspect) => !RENEWED.includes(aspect));

type Tested = Pick<UnitRecord, "setup" | "part" | "limits" | "simulated">;

/** `content` is that of its file. */
export function setupOf(settings: Readonly<ProjectSettings>): NonNullable<UnitRecord["setup"]> & { content: string } {
  const basis = basisOf(settings, RESTS_ON.verdict);
  // So that a bench that is not qualified has the digest that it had before there were qualifications.
  if (basis.budget!["characterization.qualification"] === null) delete basis.budget!["characterization.qualification"];
  const content = toJson(basis);
  const digests = Object.entries(basis).map(([aspect, values]) => [aspect, digestOf(JSON.stringify(values))]);
  return { file: `setup ${digestOf(content)}.json`, digests: Object.fromEntries(digests), content };
}

let defaults: Record<string, string> | undefined;

/** A record from before there was such a setting had its default. */
function digestIn({ setup }: Tested, aspect: string): string | undefined {
  return setup?.digests[aspect] ?? (defaults ??= setupOf(presetSettings("x-band", "Defaults")).digests)[aspect];
}

/** Markers decide no verdict, so to move one is no departure. */
export function partOf(settings: Readonly<ProjectSettings>): UnitRecord["part"] {
  const inForce = setupInForce(settings);
  if (!inForce) return undefined;
  const { name, revision, change } = inForce;
  return { name, revision, departure: change === CHANGES.markers ? undefined : change };
}

/** The same text for units that were put to the same test. Of the earliest records only the limits are known, if those. */
export function testKey(unit: Tested): string {
  const { setup, part, limits, simulated } = unit;
  return JSON.stringify([setup ? OF_A_TEST.map((aspect) => digestIn(unit, aspect)) : limits, part, simulated]);
}

export function testKeyInForce(settings: Readonly<ProjectSettings>, simulated: boolean): string {
  return testKey({ setup: setupOf(settings), part: partOf(settings), simulated });
}

function changesBetween(one: Tested, other: Tested, aspects: Aspects): string[] {
  const otherPart = one.part?.name !== other.part?.name || one.part?.revision !== other.part?.revision;
  return aspects
    .filter((aspect) => digestIn(one, aspect) !== digestIn(other, aspect))
    .concat(otherPart ? "setup" : [])
    .map((aspect) => CHANGES[aspect]);
}

/** In words. */
export function setupChanges(before: UnitRecord | undefined, record: UnitRecord): string[] {
  if (!before?.setup || !record.setup) return record.limitsChanged ? [CHANGES.limits] : [];
  // Other standards have other definitions, and an earlier release recorded none.
  const comparable =
    before.setup.digests.definitions && digestIn(before, "standards") === digestIn(record, "standards");
  return changesBetween(
    before,
    record,
    EVERYTHING.filter((aspect) => comparable || aspect !== "definitions"),
  );
}

/** In words. Empty where either is not recorded. */
export function testChanges(one: Tested, other: Tested): string[] {
  return one.setup && other.setup ? changesBetween(one, other, OF_A_TEST) : [];
}
