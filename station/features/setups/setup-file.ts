// A test setup as it is kept and exported: the test, with its fixture's file inside it.
import { basename } from "node:path";
import * as z from "zod";
import { ignoreWarnings, InputError } from "../../../core/errors.ts";
import { describeIssue } from "../../ground/validation.ts";
import { parseFile } from "../../ground/inputs.ts";
import type { Upload } from "../../ground/request.ts";
import type { RevisionFormat } from "../../project/revisions.ts";
import { presetSettings, type ProjectSettings } from "../../project/schema/settings.ts";
import { testShape } from "../../project/schema/setup.ts";
import { testSettingsOf, withTestSettings } from "../../project/setup.ts";
import type { StoredProject } from "../../project/stored.ts";

const fileName = z.string().min(1).max(255);

const setupShape = testShape.extend({
  /**
   * `name` is what the user sees. `file` is the name under which `text` is parsed, which differs for a file from an
   * archive.
   */
  fixture: z.strictObject({ name: fileName, file: fileName, text: z.string() }).nullable().default(null),
});

export type Setup = z.output<typeof setupShape>;

/**
 * Validates the setup's settings and fills in their defaults, independently of any project. The stand-in bench has
 * three states, since the fewest states allow the most points.
 */
function settingsOf(setup: Setup): ProjectSettings {
  const plain = presetSettings("x-band", "Setup");
  return withTestSettings({ ...plain, bench: { ...plain.bench, states: [0, 1, 2] } }, setup);
}

/** The test's settings without those that name a project's files, since a path means nothing in another project. */
function portable(settings: Readonly<ProjectSettings>): Setup["settings"] {
  const test = testSettingsOf(settings).settings;
  delete test.display.fixture;
  delete test.material.kept;
  return test;
}

export const SETUP_FORMAT: RevisionFormat<Setup> = {
  folder: "setups",
  noun: "test setup",
  version: 1,
  read(content) {
    const parsed = setupShape.safeParse(content);
    if (!parsed.success) throw new InputError(describeIssue(parsed.error));
    const settings = settingsOf(parsed.data);
    if (settings.display.fixture || settings.material.kept.length > 0)
      throw new InputError("a test setup cannot name a file of a project");
    return { ...parsed.data, settings: portable(settings) };
  },
};

export async function setupOf(project: StoredProject): Promise<Setup> {
  const { settings } = project;
  const { bench, display, material } = settings;
  if (material.kept.length > 0) {
    throw new InputError(
      "the kept sweeps of one sample would be fitted with every unit; drop them on the Material screen first",
    );
  }
  const stored =
    display.fixture &&
    (await parseFile(project.path(display.fixture.file), ignoreWarnings, (text, _, name) => ({
      file: basename(name),
      text,
    })));
  return {
    guide: bench.guide,
    settings: portable(settings),
    fixture: stored && { name: display.fixture!.name, ...stored },
  };
}

export function fixtureFile({ fixture }: Setup): Upload | undefined {
  return fixture ? { name: fixture.file, bytes: new TextEncoder().encode(fixture.text) } : undefined;
}
