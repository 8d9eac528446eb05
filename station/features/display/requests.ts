import { ignoreWarnings, InputError } from "../../../core/errors.ts";
import { readLimitLines } from "../../../core/formats/limit-lines.ts";
import { gridOf, setGrid } from "../../../core/network/segments.ts";
import { NOMINAL_OHMS } from "../../../core/network/network.ts";
import { parseGuide } from "../../../core/network/waveguide.ts";
import { fixtureTerms } from "../../../core/traces/de-embed.ts";
import { type Display, withGateFollowing } from "../../../core/traces/display.ts";
import { openFixture, openTrace, parseFile } from "../../ground/inputs.ts";
import { noParams, query, request, type Upload, upload } from "../../ground/request.ts";
import { memoryOf } from "../../measuring/computations.ts";
import { fixtureOf } from "../../project/fixture.ts";
import { storeLoadFile } from "../../project/loads.ts";
import { addOverlay, openOverlays, openStoredTrace } from "../../project/overlays.ts";
import { displayShape } from "../../project/schema/display.ts";
import { hertz as hertzSchema } from "../../project/schema/quantities.ts";
import { sweepFrequencies } from "../../project/schema/settings.ts";
import type { Services } from "../services.ts";
import { extensionOf } from "./computations.ts";

export function displayRequests({ project, live, warn }: Pick<Services, "project" | "live" | "warn">) {
  const set = (change: Partial<Display>): Promise<void> =>
    project.update(({ display }) => void Object.assign(display, withGateFollowing(display, change)));

  /** Refuses a fixture that does not suit the active trace. */
  async function tryFixture(file: Upload): Promise<void> {
    const { opened, bench, sweep } = project.settings;
    const ofFile = opened && (await openStoredTrace(project, opened.result, ignoreWarnings));
    const port = { guide: parseGuide((opened ?? bench).guide), referenceOhms: ofFile?.referenceOhms ?? NOMINAL_OHMS };
    fixtureTerms(await openFixture(file, warn), ofFile?.gamma.frequencies ?? sweepFrequencies(sweep), port, warn);
  }

  return {
    "display.set": request(displayShape.omit({ resume: true, fixture: true }).partial(), set),

    /** De-embeds this two-port from every trace from now on. Null removes the fixture. */
    "display.setFixture": request(upload.nullable(), async (file) => {
      if (!file) return set({ fixture: null });
      await tryFixture(file);
      await set({ fixture: { name: file.name.slice(-255), file: await storeLoadFile(project, file) } });
    }),

    "display.tryFixture": query(upload, tryFixture),

    "display.fixture": query(noParams, () => fixtureOf(project)),

    "display.overlays": query(noParams, async () => {
      const warnings: string[] = [];
      return { overlays: await openOverlays(project, (message) => warnings.push(message)), warnings };
    }),

    /** Keeps the active trace as a memory trace. */
    "display.memorize": request(noParams, async () => {
      const { name, touchstone, uncertainty } = await live.onActiveTrace(memoryOf);
      const file = { name: "memory.s1p", bytes: new TextEncoder().encode(touchstone) };
      await addOverlay(project, file, name, true, uncertainty);
    }),

    "display.addOverlay": request(upload, async (file) => {
      await openTrace(file, warn);
      await addOverlay(project, file, file.name);
    }),

    "display.importLimits": request(upload, async (file) =>
      set({ limits: await parseFile(file, warn, readLimitLines) }),
    ),

    /** Fits the port extension to the active trace, which must be of a short. */
    "display.fitExtension": request(noParams, async () => set({ extension: await live.onActiveTrace(extensionOf) })),

    /** Measures at this one frequency; with null, goes back to the sweep before. */
    "display.singleFrequency": request(hertzSchema.nullable(), (hertz) =>
      project.update(({ sweep, display }) => {
        const before = gridOf(sweep);
        if (hertz === null && !display.resume)
          throw new InputError("there is no earlier sweep to go back to; set Start, Stop and Points");
        setGrid(sweep, hertz === null ? display.resume! : { startHz: hertz, stopHz: hertz, points: 1 });
        display.resume = hertz === null ? null : before.points > 1 ? before : display.resume;
      }),
    ),
  };
}
