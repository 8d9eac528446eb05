// The fixture that is de-embedded from the displayed trace. It is a file in the project.
import { ignoreWarnings, InputError } from "../../core/errors.ts";
import type { FixtureNetwork } from "../../core/traces/de-embed.ts";
import { openFixture } from "../ground/inputs.ts";
import type { StoredProject } from "./stored.ts";

/** Cached by path, since every sweep needs the fixture and its file is never overwritten. */
let last: { path: string; fixture: FixtureNetwork } | undefined;

export async function fixtureOf(project: StoredProject): Promise<FixtureNetwork | undefined> {
  const { fixture } = project.settings.display;
  if (!fixture) return undefined;
  try {
    const path = project.path(fixture.file);
    if (last?.path !== path)
      last = { path, fixture: { ...(await openFixture(path, ignoreWarnings)), name: fixture.name } };
    return last.fixture;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { name: fixture.name, problem: error.message };
  }
}
