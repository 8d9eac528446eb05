// A unit's setup is every setting that decides its verdict. Its test is the same less what calibrating renews, so that
// a fresh calibration does not begin a new test.
import { CHANGES } from "../../project/aspects.ts";
import { toJson } from "../../project/json-file.ts";
import { type Aspects, basisOf, EVERYTHING, RENEWED, DEPENDS_ON } from "../../project/dependencies.ts";
import { presetSettings, type ProjectSettings } from "../../project/schema/settings.ts";
import { setupInForce } from "../../project/setup.ts";
import { digestOf } from "./digest.ts";
import type { UnitRecord } from "./unit.ts";

const OF_A_TEST = DEPENDS_ON.verdict.filter((aspect) => !RENEWED.includes(aspect));

type Tested = Pick<UnitRecord, "setup" | "part" | "limits" | "simulated">;

/** The setup's entry in a unit's record, and in `content` the text of its file. */
export function recordedSetup(
  settings: Readonly<ProjectSettings>,
): NonNullable<UnitRecord["setup"]> & { content: string } {
  const basis = basisOf(settings, DEPENDS_ON.verdict);
  // An absent qualification is left out, so that the digest equals that of releases that had no qualifications.
  if (basis.budget!["characterization.qualification"] === null) delete basis.budget!["characterization.qualification"];
  const content = toJson(basis);
  const digests = Object.entries(basis).map(([aspect, values]) => [aspect, digestOf(JSON.stringify(values))]);
  return { file: `setup ${digestOf(content)}.json`, digests: Object.fromEntries(digests), content };
}

let defaults: Record<string, string> | undefined;

/** A record that predates an aspect is taken to have had that aspect's default settings. */
function digestIn({ setup }: Tested, aspect: string): string | undefined {
  return setup?.digests[aspect] ?? (defaults ??= recordedSetup(presetSettings("x-band", "Defaults")).digests)[aspect];
}

/** The test setup in force. Markers decide no verdict, so moving one is not a departure from it. */
export function partOf(settings: Readonly<ProjectSettings>): UnitRecord["part"] {
  const inForce = setupInForce(settings);
  if (!inForce) return undefined;
  const { name, revision, change } = inForce;
  return { name, revision, departure: change === CHANGES.markers ? undefined : change };
}

/** A key that is equal for units with the same test. The earliest records hold at most their limits. */
export function testKey(unit: Tested): string {
  const { setup, part, limits, simulated } = unit;
  return JSON.stringify([setup ? OF_A_TEST.map((aspect) => digestIn(unit, aspect)) : limits, part, simulated]);
}

export function testKeyInForce(settings: Readonly<ProjectSettings>, simulated: boolean): string {
  return testKey({ setup: recordedSetup(settings), part: partOf(settings), simulated });
}

function changesBetween(one: Tested, other: Tested, aspects: Aspects): string[] {
  const otherPart = one.part?.name !== other.part?.name || one.part?.revision !== other.part?.revision;
  return aspects
    .filter((aspect) => digestIn(one, aspect) !== digestIn(other, aspect))
    .concat(otherPart ? "setup" : [])
    .map((aspect) => CHANGES[aspect]);
}

/** How a unit's setup differs from that of the unit before it, in words. */
export function setupChanges(before: UnitRecord | undefined, record: UnitRecord): string[] {
  if (!before?.setup || !record.setup) return record.limitsChanged ? [CHANGES.limits] : [];
  // A change of the standards' definitions is reported only if the standards themselves are the same, and the earlier
  // record holds its definitions.
  const comparable =
    before.setup.digests.definitions && digestIn(before, "standards") === digestIn(record, "standards");
  return changesBetween(
    before,
    record,
    EVERYTHING.filter((aspect) => comparable || aspect !== "definitions"),
  );
}

/** How two units' tests differ, in words. Empty if either unit's setup is not recorded. */
export function testChanges(one: Tested, other: Tested): string[] {
  return one.setup && other.setup ? changesBetween(one, other, OF_A_TEST) : [];
}
