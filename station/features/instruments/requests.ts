import * as z from "zod";
import { InputError, quoted } from "../../../core/errors.ts";
import { type Part, PART_NAMES, PARTS, partsOf } from "../../../drivers/instruments/assignments.ts";
import { DRIVER_NAMES, type DriverName, DRIVERS } from "../../../drivers/instruments/catalogue.ts";
import type { Driver } from "../../../drivers/instruments/driver.ts";
import type { DriverFields } from "../../../drivers/instruments/fields.ts";
import { LOOPBACK, portIn, socketResource } from "../../../drivers/loopback.ts";
import { listResources } from "../../../drivers/transports/open.ts";
import { IEEE_488 } from "../../../drivers/transports/transport.ts";
import { allow, allowAll, unapprovedCommands } from "../../bench/approvals.ts";
import { librariesSchema, readLibraries, writeLibraries } from "../../bench/libraries.ts";
import { noParams, query, request } from "../../ground/request.ts";
import {
  assignmentSchema,
  instrumentsSchema,
  partSchema,
  ratingsSchema,
  tunedPart,
} from "../../project/schema/instruments.ts";
import { benchSchema } from "../../project/schema/settings.ts";
import type { Services } from "../services.ts";

/** One part of the bench, and the drivers that can be assigned to it. */
export interface PartChoices {
  part: Part;
  title: string;
  required: boolean;
  drivers: {
    name: DriverName;
    title: string;
    resource: string;
    medium: Driver["medium"];
    /** Whether it has a device clear that can be switched off: on a bus, and on a serial line. */
    clears: { bus: boolean; serial: boolean };
    /** Whether it handshakes on a serial line, unless told otherwise. */
    handshake: boolean;
    fields: DriverFields;
  }[];
}

function choicesFor({ part, title, required }: Omit<PartChoices, "drivers">): PartChoices {
  const { role } = PARTS[part];
  const drivers = DRIVER_NAMES.flatMap((name) => {
    const driver: Driver = DRIVERS[name];
    const { title, resource, medium, roles } = driver;
    const line = driver.medium === "messages" ? { ...IEEE_488, ...driver.discipline?.({}, "serial") } : undefined;
    // Only an IEEE 488.2 instrument can do without a device clear.
    const clears = { bus: line?.ieee488 === true, serial: line?.clearCharacter !== undefined };
    const handshake = line?.handshake === true;
    return roles[role] ? { name, title, resource, medium, clears, handshake, fields: roles[role].fields } : [];
  });
  return { part, title, required, drivers };
}

function portOfOperator(address: string): number {
  const port = Number(/^\s*\d+\s*$/.test(address) ? address : portIn(address));
  if (port >= 1 && port <= 65535) return port;
  throw new InputError(
    `${quoted(address)} is not the address of a simulated operator; write it like ${socketResource(5025)}`,
  );
}

export function instrumentRequests({ project, bench, rack }: Pick<Services, "project" | "bench" | "rack">) {
  /**
   * Stops the bench before a change, or a running sweep would drive the newly assigned source. A paused sweep has RF
   * off, and stays.
   */
  async function whileIdle(change: () => Promise<void>): Promise<void> {
    if (project.settings.bench.kind === "instruments" && !bench.paused) {
      bench.requireFree();
      await bench.leave();
    }
    await change();
  }

  return {
    "instruments.catalogue": query(noParams, () => partsOf(project.settings.bench).map(choicesFor)),

    /** The Scan screen alone shows this part. */
    "instruments.stages": query(noParams, () =>
      choicesFor({ part: "stage", title: PARTS.stage.title, required: true }),
    ),

    /** Chooses between the embedded simulator and the assigned instruments. */
    "instruments.setBench": request(benchSchema.shape.kind, async (kind) => {
      // Stop first, or a running sweep would switch a real source on.
      bench.requireFree();
      await bench.leave();
      await project.update((settings) => void (settings.bench.kind = kind));
    }),

    /**
     * Assigns an instrument to a part, or clears the part. It makes no connection, and a paused sweep survives a new
     * address.
     */
    "instruments.assign": request(
      z.strictObject({ part: partSchema, assignment: assignmentSchema.optional() }),
      ({ part, assignment }) =>
        whileIdle(async () => {
          // Commands that the user types are allowed at once. But editing one command of an unapproved set does not
          // allow the rest.
          const earlier = project.settings.instruments.assignments[part];
          if ((await unapprovedCommands({ [part]: earlier })).length === 0) await allowAll({ [part]: assignment });
          const driver = assignment && DRIVERS[assignment.driver];
          if (driver?.medium === "messages" && driver.serial) assignment!.serial ??= driver.serial;
          await project.update(({ instruments }) => {
            if (assignment) instruments.assignments[part] = assignment;
            else delete instruments.assignments[part];
            // A source away from loopback is real. Dropping the control port makes the simulator's characterization
            // stale, so that it is never applied to real readings.
            if (part === "source" && assignment?.resource && !assignment.resource.includes(LOOPBACK)) {
              // Nor does the simulated multiplier's ceiling hold for a real one.
              if (instruments.controlPort !== undefined) instruments.ratings = {};
              delete instruments.controlPort;
            }
          });
        }),
    ),

    /** The multipliers and mixers between the instruments and the bench. */
    "instruments.setMaps": request(benchSchema.shape.maps, (maps) =>
      whileIdle(() => project.update((settings) => void (settings.bench.maps = maps))),
    ),

    "instruments.setRatings": request(
      z.strictObject({ part: tunedPart, ratings: ratingsSchema }),
      ({ part, ratings }) =>
        whileIdle(() => project.update(({ instruments }) => void (instruments.ratings[part] = ratings))),
    ),

    /** The address that `standwave simulate` prints for its simulated operator, which then makes the wizard's connections. */
    "instruments.setSimulatedOperator": request(z.string().max(255), (address) => {
      const port = address.trim() === "" ? undefined : portOfOperator(address);
      return project.update(({ instruments }) => void (instruments.controlPort = port));
    }),

    /** Commands that came with the project, and that nobody at this computer has allowed yet. */
    "instruments.unapproved": query(noParams, () => unapprovedCommands(project.settings.instruments.assignments)),
    "instruments.allow": request(z.array(z.string().length(64)).max(PART_NAMES.length), allow),

    "instruments.setTimeout": request(instrumentsSchema.shape.timeoutSeconds.unwrap(), (seconds) =>
      project.update(({ instruments }) => void (instruments.timeoutSeconds = seconds)),
    ),

    /** Stops the bench, and answers with the instrument's identification string. */
    "instruments.test": request(partSchema, async (part) => {
      const { assignments, timeoutSeconds } = project.settings.instruments;
      const assignment = assignments[part];
      if (!assignment) throw new InputError(`the ${PARTS[part].title.toLowerCase()} is not assigned; choose one first`);
      const identity = await bench.whileReleased(() => rack.identify(part, assignment, timeoutSeconds));
      if (part === "source") await bench.askSource();
      return identity;
    }),

    /** What VISA knows of, and the serial ports. No network is searched. */
    "instruments.resources": request(noParams, async () =>
      listResources({ visaLibrary: (await readLibraries()).visa || undefined }),
    ),

    "instruments.log": query(noParams, () => rack.log),

    "instruments.libraries": query(noParams, readLibraries),

    "instruments.setLibraries": request(librariesSchema, (libraries) =>
      bench.whileReleased(() => writeLibraries(libraries)),
    ),
  };
}
