import * as z from "zod";
import { MOST_STANDARDS } from "../../../core/formats/kit.ts";
import { taskQueue } from "../../../core/task-queue.ts";
import { openTrace } from "../../ground/inputs.ts";
import { noParams, query, request, upload } from "../../ground/request.ts";
import { kitStore } from "../../project/kit-store.ts";
import { setKit } from "../../project/kit.ts";
import { storeKit, storeLoadFile } from "../../project/loads.ts";
import type { RevisionId } from "../../project/revisions.ts";
import { revisionShape } from "../../project/schema/setup.ts";
import { kitSchema, loadText } from "../../project/schema/wizard.ts";
import type { Services } from "../services.ts";
import { contentOf, describeLoads, type KitChange, redefined, viewOfLoad, withStandards } from "./computations.ts";
import type { ListedKit } from "./state.ts";

const draftSchema = z.strictObject({
  name: revisionShape.shape.name,
  standards: z.array(kitSchema.element.extend({ name: z.string().max(300) })).max(MOST_STANDARDS),
});

export function kitRequests({ project, maths, warn }: Pick<Services, "project" | "maths" | "warn">) {
  const inTurn = taskQueue();
  const change = (work: () => Promise<KitChange>): Promise<void> =>
    inTurn(async () => {
      const { kit, successions } = await work();
      await setKit(project, kit, successions);
    });

  return {
    "kits.list": query(noParams, async () => {
      const { revisions, problems } = await kitStore.list();
      const kits = revisions.map(({ content, ...header }): ListedKit => ({
        ...header,
        standards: content.standards.map(({ name }) => name),
      }));
      return { kits, problems, folder: kitStore.folder };
    }),

    /** Copies a kit into the project, and changes no setting. Answers with its standards, as the project's loads. */
    "kits.open": query(revisionShape, async (id) => {
      const kit = await kitStore.get(id);
      const loads = await storeKit(project, kit);
      return kit.content.standards.map(({ name, tolerance, load }, i) => ({
        name,
        tolerance,
        load: loads[i],
        definition: typeof load === "string" ? load : undefined,
      }));
    }),

    /** Keeps these loads as the next revision of this name. */
    "kits.save": request(draftSchema, async ({ name, standards }): Promise<RevisionId> => {
      const { revision } = await kitStore.save(name, await maths.run(contentOf, [standards]));
      return { name, revision };
    }),

    /** Makes a kit's standards the project's own kit. */
    "kits.use": request(revisionShape, (id) =>
      change(async () => maths.run(withStandards, [await storeKit(project, await kitStore.get(id))])),
    ),

    /** Gives a load of the project's kit another definition. */
    "kits.redefine": request(z.strictObject({ from: loadText, to: loadText }), ({ from, to }) =>
      change(() => maths.run(redefined, [from, to])),
    ),

    "kits.export": query(revisionShape, (id) => kitStore.export(id)),

    "kits.import": request(upload, async (file) => {
      const kit = kitStore.read(file);
      return { name: kit.name, revision: kit.revision, added: await kitStore.add(kit) };
    }),

    /** Copies a trace into the project, and answers with it as a load. */
    "loads.keep": query(upload, async (file) => {
      await openTrace(file, warn);
      return storeLoadFile(project, file);
    }),

    "loads.describe": query(z.array(loadText).max(64), (loads) => maths.run(describeLoads, [loads])),

    /** Plots of a load's definition, and warnings about its units. */
    "loads.view": query(loadText, (load) => maths.run(viewOfLoad, [load])),
  };
}
