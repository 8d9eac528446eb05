// Power supplies. The first output is wired to the shifter.
import type { Clock } from "../../clock.ts";
import { flagIn, numberIn, scientific, splitUnquoted, wordIn } from "../../scpi/data.ts";
import { FLAG, numeric, whole } from "../../scpi/interpreter.ts";
import type { SimulatedHardware } from "../hardware.ts";
import { ScpiInstrument } from "./scpi.ts";

const SHIFTER_OHMS = 10e3;
const VOLTS = { min: 0, max: 25, preset: 0 };
const AMPS = { min: 0, max: 1, preset: 1 };
/** An SPD3303X loses a command that follows another within this many seconds. */
const SIGLENT_PAUSE = 0.015;

const MODELS: Record<string, { maker?: string; outputs: string[]; oneSwitch?: boolean }> = {
  Supply: { outputs: ["OUT1"] },
  E3631A: { maker: "HEWLETT-PACKARD", outputs: ["P6V", "P25V", "N25V"], oneSwitch: true },
  DP832: { maker: "RIGOL TECHNOLOGIES", outputs: ["CH1", "CH2", "CH3"] },
  SPD3303X: { maker: "Siglent Technologies", outputs: ["CH1", "CH2"] },
};

export class Supply extends ScpiInstrument {
  readonly outputs: { volts: number; amps: number; on: boolean }[];
  private chosen = 0;

  constructor(
    private readonly hardware: SimulatedHardware,
    clock: Clock,
    private readonly model = "Supply",
  ) {
    super(clock, model, MODELS[model].maker);
    this.outputs = MODELS[model].outputs.map(() => ({ volts: 0, amps: 1, on: false }));
    if (model === "SPD3303X") this.defineSiglentCommands();
    else this.defineScpiCommands();
  }

  private terminals(output: number): number {
    const { on, volts, amps } = this.outputs[output];
    return on ? Math.min(volts, amps * SHIFTER_OHMS) : 0;
  }

  private set(output: number, change: Partial<Supply["outputs"][number]>): void {
    Object.assign(this.outputs[output], change);
    if (MODELS[this.model].oneSwitch) for (const each of this.outputs) each.on = this.outputs[output].on;
    this.hardware.setControl(this.terminals(0));
  }

  private measure(output: number): number {
    return this.terminals(output) + 1e-3 * this.hardware.random.normal();
  }

  private named(name: string): number {
    const { outputs } = MODELS[this.model];
    return outputs.indexOf(wordIn(name, outputs));
  }

  private defineScpiCommands(): void {
    const { scpi, outputs } = this;
    const now = () => outputs[this.chosen];
    const level = "[:LEVel][:IMMediate][:AMPLitude]";
    scpi.property(
      "OUTPut[:STATe]",
      FLAG,
      () => now().on,
      (on) => this.set(this.chosen, { on }),
    );
    scpi.property(
      `[SOURce:]VOLTage${level}`,
      numeric(VOLTS),
      () => now().volts,
      (volts) => this.set(this.chosen, { volts }),
    );
    scpi.property(
      `[SOURce:]CURRent${level}`,
      numeric(AMPS),
      () => now().amps,
      (amps) => this.set(this.chosen, { amps }),
    );
    scpi.property(
      "INSTrument:NSELect",
      whole(1, outputs.length),
      () => this.chosen + 1,
      (n) => (this.chosen = n - 1),
    );
    scpi.on("MEASure:VOLTage[:DC]?", () => scientific(this.measure(this.chosen)));
    scpi.on("MEASure:CURRent[:DC]?", () => scientific(this.terminals(this.chosen) / SHIFTER_OHMS));
    scpi.on("APPLy", (argument) => {
      const words = splitUnquoted(argument, ",");
      if (outputs.length > 1) this.chosen = this.named(words.shift()!);
      const [volts = String(now().volts), amps = String(now().amps)] = words;
      this.set(this.chosen, { volts: numberIn(volts, VOLTS), amps: numberIn(amps, AMPS) });
    });
    scpi.on("APPLy?", (name) => {
      const { volts, amps } = name ? outputs[this.named(name)] : now();
      return `"${volts.toFixed(6)},${amps.toFixed(6)}"`;
    });
    scpi.onReset(() => outputs.forEach((_, output) => this.set(output, { volts: 0, amps: 1, on: false })));
  }

  private defineSiglentCommands(): void {
    const { scpi, clock } = this;
    scpi.without("*OPC?", "*CLS", "*RST", "SYSTem:REMote");
    scpi.on("CH#:VOLTage", (volts, [n]) => this.set(this.named(`CH${n}`), { volts: numberIn(volts, VOLTS) }));
    scpi.on("CH#:CURRent", (amps, [n]) => this.set(this.named(`CH${n}`), { amps: numberIn(amps, AMPS) }));
    scpi.on("MEASure:VOLTage?", (name) => this.measure(this.named(name)).toFixed(3));
    scpi.on("OUTPut", (argument) => {
      const [name, state = ""] = splitUnquoted(argument, ",");
      this.set(this.named(name), { on: flagIn(state) });
    });
    scpi.on("SYSTem:ERRor[:NEXT]?", () => {
      const { code = 0, message = "No Error" } = scpi.status.errors.shift() ?? {};
      return `${code}  ${message}`;
    });
    let last = -Infinity;
    this.loses = () => {
      const tooSoon = clock.now() - last < SIGLENT_PAUSE;
      last = clock.now();
      return tooSoon;
    };
  }
}
