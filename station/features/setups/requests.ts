import * as z from "zod";
import { counted, ignoreWarnings, InputError } from "../../../core/errors.ts";
import { formatFrequency } from "../../../core/units.ts";
import type { Publish } from "../../ground/events.ts";
import { openFixture } from "../../ground/inputs.ts";
import { noParams, query, request, upload } from "../../ground/request.ts";
import { storeLoadFile } from "../../project/loads.ts";
import { DEPENDS_ON } from "../../project/dependencies.ts";
import { labelOf, type Revision, type RevisionId, RevisionStore } from "../../project/revisions.ts";
import type { SweepSettings } from "../../project/schema/settings.ts";
import { revisionShape } from "../../project/schema/setup.ts";
import { setupInForce, testSettingsOf } from "../../project/setup.ts";
import { storedProject } from "../../project/stored.ts";
import type { Services } from "../services.ts";
import { trySettings } from "./computations.ts";
import { settingsWithTest } from "./apply.ts";
import { fixtureFile, type Setup, SETUP_FORMAT, setupOf } from "./setup-file.ts";
import type { ListedSetup, SetupsState } from "./state.ts";

function listed({ content: { guide, settings, fixture }, ...header }: Revision<Setup>): ListedSetup {
  const { startHz, stopHz, points } = settings.sweep as SweepSettings;
  const band = (points > 1 ? [startHz, stopHz] : [startHz]).map((hertz) => formatFrequency(hertz)).join(" to ");
  return { ...header, summary: [guide, band, counted(points, "point"), fixture?.name].filter(Boolean).join(", ") };
}

export function setupRequests({ project, maths }: Pick<Services, "project" | "maths">, publish: Publish<SetupsState>) {
  const store = new RevisionStore(SETUP_FORMAT);
  const show = (): void =>
    publish({ inForce: setupInForce(project.settings), operatorMode: project.settings.setup.operatorMode });
  project.watch([...DEPENDS_ON.setup, "guide", "states", "channels", "setup", "operatorMode"], show);
  show();

  async function recall({ name, revision, content }: Revision<Setup>): Promise<void> {
    const file = fixtureFile(content);
    await maths.run(trySettings, [settingsWithTest(project.settings, content), file], { label: "Trying the setup" });
    const fixture = file ? { name: content.fixture!.name, file: await storeLoadFile(project, file) } : null;
    await project.update((settings) => {
      Object.assign(settings, settingsWithTest(settings, content));
      settings.display.fixture = fixture;
      settings.setup.inForce = { name, revision, ...testSettingsOf(settings) };
    });
  }

  return {
    "setups.list": query(noParams, async () => {
      const { revisions, problems } = await store.list();
      return { setups: revisions.map(listed), problems, folder: store.folder };
    }),

    /** Keeps the present test as the next revision of this name, and puts that in force. */
    "setups.save": request(
      z.strictObject({ name: revisionShape.shape.name }),
      async ({ name }): Promise<RevisionId> => {
        const [{ opened }, present] = [project, storedProject(project.snapshot)];
        const { revision } = await store.save(name, await setupOf(present));
        if (opened === project.opened)
          await project.update(
            ({ setup }) => void (setup.inForce = { name, revision, ...testSettingsOf(present.settings) }),
          );
        return { name, revision };
      },
    ),

    "setups.recall": request(revisionShape, async (id) => {
      const setup = await store.get(id);
      await recall(setup).catch((error: unknown) => {
        // A subclass of InputError, such as the one for Stop, keeps its type and its message.
        if ((error as Error).constructor !== InputError) throw error;
        throw new InputError(`the setup ${labelOf(setup)} was not recalled: ${(error as Error).message}`, {
          cause: error,
        });
      });
    }),

    "setups.export": query(revisionShape, (id) => store.export(id)),

    /** Adds it to the list, and changes nothing in the project. */
    "setups.import": request(upload, async (file) => {
      const setup = store.read(file);
      const fixture = fixtureFile(setup.content);
      if (fixture) await openFixture(fixture, ignoreWarnings);
      return { name: setup.name, revision: setup.revision, added: await store.add(setup) };
    }),
  };
}
