// The settings that a test setup holds, and the setup that a project has in force.
import type { z } from "zod";
import { InputError, quoted } from "../../core/errors.ts";
import { parseGuide } from "../../core/network/waveguide.ts";
import { describeIssue } from "../ground/validation.ts";
import { CHANGES } from "./aspects.ts";
import { type Aspects, basisOf, changeBetween, EVERYTHING, DEPENDS_ON } from "./dependencies.ts";
import { type ProjectSettings, validSettings } from "./schema/settings.ts";
import type { testShape } from "./schema/setup.ts";

type Settings = Readonly<ProjectSettings>;

export type TestSettings = z.output<typeof testShape>;
type Sections = TestSettings["settings"];

export interface SetupInForce {
  name: string;
  revision: number;
  /** Whether the project's settings now differ from the setup's. */
  changed: boolean;
  /** The first difference, in words. */
  change?: string;
  /** "PN-123 rev 2", or "PN-123 rev 2, changed". */
  label: string;
}

/**
 * A test setup holds each section of project.json that `DEPENDS_ON.setup` touches, less the fields that belong to other
 * aspects. Subtracting in this way keeps a field that has no aspect of its own, such as the sweep's segments.
 */
function partsOf(settings: Settings): { sections: Set<string>; holds: (section: string, field: string) => boolean } {
  const pathsOf = (aspects: Aspects): string[] => Object.values(basisOf(settings, aspects)).flatMap(Object.keys);
  const sections = new Set(pathsOf(DEPENDS_ON.setup).map((path) => path.split(".")[0]));
  // `material.file` says which opened file the sample is of, and has no bearing on a unit.
  const others = [...pathsOf(EVERYTHING.filter((aspect) => !DEPENDS_ON.setup.includes(aspect))), "material.file"];
  return {
    sections,
    holds: (section, field) =>
      sections.has(section) && !others.some((path) => `${path}.`.startsWith(`${section}.${field}.`)),
  };
}

export function testSettingsOf(settings: Settings): TestSettings {
  const { sections, holds } = partsOf(settings);
  const all = JSON.parse(JSON.stringify(settings)) as Sections;
  const held = (section: string) => Object.entries(all[section]).filter(([field]) => holds(section, field));
  return {
    guide: settings.bench.guide,
    settings: Object.fromEntries([...sections].map((section) => [section, Object.fromEntries(held(section))])),
  };
}

/**
 * These settings with a setup's applied. A field that the setup lacks, as an earlier release's may, takes its default.
 */
export function withTestSettings(settings: Settings, test: TestSettings): ProjectSettings {
  const { sections, holds } = partsOf(settings);
  for (const [section, values] of Object.entries(test.settings)) {
    const foreign = Object.keys(values).find((field) => !holds(section, field));
    if (foreign !== undefined) throw new InputError(`${quoted(`${section}.${foreign}`)} is no part of a test setup`);
  }
  const draft = { ...settings } as unknown as Sections;
  for (const section of sections) {
    const rest = Object.entries(draft[section]).filter(([field]) => !holds(section, field));
    draft[section] = { ...Object.fromEntries(rest), ...test.settings[section] };
  }
  return validSettings(structuredClone(draft), describeIssue);
}

/** Compares two guides by their dimensions, whatever their names. */
export function sameGuide(one: string, other: string): boolean {
  const dimensions = (name: string): string =>
    JSON.stringify({ ...parseGuide(name), name: undefined }, (_, value: unknown) =>
      typeof value === "number" ? value.toPrecision(6) : value,
    );
  return dimensions(one) === dimensions(other);
}

function differenceFrom(test: TestSettings, settings: Settings): string | undefined {
  if (!sameGuide(test.guide, settings.bench.guide)) return CHANGES.guide;
  try {
    return changeBetween(withTestSettings(settings, test), settings, DEPENDS_ON.setup);
  } catch (error) {
    if (error instanceof InputError) return `it no longer suits this project (${error.message})`;
    throw error;
  }
}

/** Undefined until a setup has been saved or recalled in this project. */
export function setupInForce(settings: Settings): SetupInForce | undefined {
  const { inForce } = settings.setup;
  if (!inForce) return undefined;
  const { name, revision } = inForce;
  const change = differenceFrom(inForce, settings);
  const changed = change !== undefined;
  return { name, revision, changed, change, label: `${name} rev ${revision}${changed ? ", changed" : ""}` };
}
