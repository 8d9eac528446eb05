import * as z from "zod";
import { LIMITS } from "../../../core/limits.ts";
import { type Coefficients, type KitMaker, KIT_MAKERS } from "../../../core/standards/coefficients.ts";
import type { Clock } from "../../clock.ts";
import { faultsSchema } from "../faults.ts";
import type { SimulatedHardware } from "../hardware.ts";
import { PANEL_NAMES } from "../panels.ts";
import { SimulatedInstrument } from "./instrument.ts";
import { SIMULATOR_MARK } from "./mark.ts";

const column = z
  .array(z.number())
  .min(1)
  .max(LIMITS.points)
  .transform((values) => Float64Array.from(values));
const port = z.literal([1, 2, 3]);

const coefficients = z
  .object({ units: z.enum(Object.keys(KIT_MAKERS) as KitMaker[]) })
  .catchall(z.number())
  .transform((terms) => terms as Coefficients);

const actSchema = z.strictObject({
  load: z
    .discriminatedUnion("kind", [
      z.object({ kind: z.enum(["match", "short", "open"]), coefficients: coefficients.optional() }),
      z.object({ kind: z.literal("air") }),
      z.object({ kind: z.literal("sliding-load"), position: z.number().optional() }),
      z.object({ kind: z.literal("slide"), depth: z.number().optional() }),
      z.object({ kind: z.literal("shim"), length: z.number() }),
      z.object({
        kind: z.literal("file"),
        name: z.string(),
        referenceOhms: z.number().positive(),
        gamma: z
          .object({ frequencies: column, re: column, im: column })
          .refine(({ frequencies, re, im }) => frequencies.length === re.length && re.length === im.length),
      }),
    ])
    .optional(),
  mating: z.object({ step: z.number().min(-0.5).max(0.5), phase: z.number() }).optional(),
  vna: z
    .object({ ports: z.tuple([port, port]).refine(([a, b]) => a !== b), throughLoad: z.boolean().optional() })
    .optional(),
  attenuationDb: z.number().min(-20).max(200).optional(),
  control: z.number().optional(),
  faults: faultsSchema.optional(),
  placeStage: z.literal(true).optional(),
  panel: z.enum(PANEL_NAMES).nullable().optional(),
  putBack: z.literal(true).optional(),
});

/** The control socket: each line of JSON is something that a person would do at the bench. */
export class ControlSocket extends SimulatedInstrument {
  /** The bench as it was before the simulated operator changed it. */
  private original: Pick<SimulatedHardware, "load" | "faults"> | undefined;

  constructor(
    private readonly hardware: SimulatedHardware,
    clock: Clock,
  ) {
    super(clock);
  }

  protected async handle(message: string): Promise<void> {
    if (message === "*IDN?") return this.reply(`${SIMULATOR_MARK},Hands,0,1.0\n`);
    let act: z.output<typeof actSchema>;
    try {
      act = actSchema.parse(JSON.parse(message));
    } catch {
      return this.reply("not understood\n");
    }
    const { hardware } = this;
    if (act.load || act.faults) this.original ??= { load: hardware.load, faults: hardware.faults };
    if (act.putBack) {
      Object.assign(hardware, this.original);
      this.original = undefined;
    }
    if (act.load) hardware.connect(act.load, act.mating);
    if (act.panel !== undefined) hardware.layPanel(act.panel);
    if (act.placeStage) hardware.probe = { x: 0, y: 0 };
    if (act.control !== undefined) hardware.setControl(act.control);
    if (act.faults) hardware.faults = act.faults;
    hardware.vnaConnection = act.vna ?? hardware.vnaConnection;
    hardware.attenuationDb = act.attenuationDb ?? hardware.attenuationDb;
    this.reply("done\n");
  }
}
