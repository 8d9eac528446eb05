import { add, complex, type Complex, abs, mul, polar, scale } from "../../../core/math/complex.ts";
import { linearGrid } from "../../../core/network/grid.ts";
import { dbmToWatts } from "../../../core/units.ts";
import type { Clock } from "../../clock.ts";
import { parseQuantity, scientific } from "../../scpi/data.ts";
import type { SimulatedHardware } from "../hardware.ts";
import { SimulatedInstrument } from "./instrument.ts";
import { SIMULATOR_MARK } from "./mark.ts";

/** What each numeric function is clamped to. */
const RANGES = {
  STAR: [45e6, 50e9],
  STOP: [45e6, 50e9],
  CWFREQ: [45e6, 50e9],
  POIN: [1, 801],
  POWE: [-20, 10],
  ATTP1: [0, 90],
  AVERON: [1, 4096],
};
type NumericFunction = keyof typeof RANGES;

const POINT_COUNTS = [51, 101, 201, 401, 801];
/** In seconds. */
const TIMES = { tune: 0.03, cwValue: 0.2e-3, stepPoint: 5e-3 };
/** The receiver's noise on one value, in √W. */
const RECEIVER_NOISE = 2e-7;
/** Accepted, and of no consequence here. */
const NO_OPERATION = /^(CHAN1|LOGM|DRIVPORT1|LOCKA1|NUMEB2|CONVS|REDD|CLEL|SADD|SDON|HOLD|CALS[1-8])$/;

export class Hp8510c extends SimulatedInstrument {
  readonly holdsOff = true;
  /** Another program has left USER2 as b2 / a2, for switch terms. */
  private userRatio = true;
  private readonly values = { STAR: 2e9, STOP: 18e9, CWFREQ: 10e9, POIN: 201, POWE: 0, ATTP1: 0, AVERON: 1 };
  private active: NumericFunction = "STAR";
  private mode: "STEP" | "SINP" | "LISFREQ" = "STEP";
  private editing = false;
  private parameter = "S11";
  private corrected = false;
  private binary = false;
  private errors: string[] = [];
  /** The trace is held until the next sweep. */
  private trace: Complex[] = [];

  constructor(
    private readonly hardware: SimulatedHardware,
    clock: Clock,
  ) {
    super(clock);
  }

  protected async handle(message: string): Promise<void> {
    for (const command of message.toUpperCase().split(";")) {
      if (!command.trim() || (await this.execute(command.trim()))) continue;
      this.errors = [...this.errors.slice(-19), '2,"SYNTAX ERROR"'];
      return;
    }
  }

  /** False for an unknown command. */
  private async execute(command: string): Promise<boolean> {
    const [, name, argument] = /^(STAR|STOP|CWFREQ|POIN|POWE|ATTP1|AVERON)\s*(.*)$/s.exec(command) ?? [];
    if (name) return this.enter(name as NumericFunction, argument);
    if (/^(S[12][12]|USER2)$/.test(command)) this.parameter = command;
    else if (/^FORM[24]$/.test(command)) this.binary = command === "FORM2";
    else if (/^CORR(ON|OFF)$/.test(command)) this.corrected = command === "CORRON";
    else if (/^EDIT(LIST|DONE)$/.test(command)) this.editing = command === "EDITLIST";
    else if (/^DENO(NOR|A2)$/.test(command)) this.userRatio = command === "DENOA2";
    else if (command === "AVEROFF") this.values.AVERON = 1;
    else if (command === "STEP" || command === "LISFREQ" || command === "SINP") await this.changeMode(command);
    else if (command === "SING") await this.sweep();
    else if (command === "OUTPIDEN") this.reply(`HP8510C.07.14: ${SIMULATOR_MARK}\n`);
    else if (command === "OUTPACTI") this.reply(`${scientific(this.values[this.active], 15)}\n`);
    else if (command === "OUTPSTAT") this.reply(`${this.errors.length > 0 ? "032" : "000"},000\n`);
    else if (command === "OUTPERRO") this.reply(`${this.errors.shift() ?? '0,"NO ERRORS"'}\n`);
    else if (command === "OUTPDATA") this.output(this.trace);
    else if (command === "OUTPFORM") this.output(this.trace.map((value) => complex(20 * Math.log10(abs(value)))));
    else return command === "CLES" || NO_OPERATION.test(command);
    return true;
  }

  private async enter(name: NumericFunction, argument: string): Promise<boolean> {
    const { values } = this;
    this.active = name;
    if (argument === "") return true;
    const value = parseQuantity(argument);
    if (value === undefined) return false;
    values[name] = Math.min(RANGES[name][1], Math.max(RANGES[name][0], value));
    if (name === "POIN" && !this.editing) values.POIN = POINT_COUNTS.find((points) => points >= values.POIN)!;
    if (name === "CWFREQ" && this.editing) Object.assign(values, { STAR: values.CWFREQ, STOP: values.CWFREQ, POIN: 1 });
    if (this.mode === "SINP" && !this.editing && ["CWFREQ", "POWE", "ATTP1"].includes(name)) {
      await this.spend(TIMES.tune);
      this.drive();
    }
    return true;
  }

  /** In single-point mode, port 1 is the bench's source. In a swept mode, the 8510C is the two-port VNA. */
  private async changeMode(mode: Hp8510c["mode"]): Promise<void> {
    if (this.mode === "SINP") this.hardware.output = false;
    this.mode = mode;
    if (mode !== "SINP") return;
    this.drive();
    await this.sweep();
  }

  private drive(): void {
    const { CWFREQ, POWE, ATTP1 } = this.values;
    Object.assign(this.hardware, { frequency: CWFREQ, powerDbm: POWE - ATTP1, output: ATTP1 < 90 });
  }

  private sweep(): Promise<void> {
    const { hardware, values, parameter } = this;
    if (this.mode === "SINP") {
      this.trace = this.singlePoint();
      return this.spend(values.POIN * values.AVERON * TIMES.cwValue);
    }
    const [to, from] = parameter === "USER2" ? [1, 0] : [Number(parameter[1]) - 1, Number(parameter[2]) - 1];
    this.trace = Array.from(linearGrid(values.STAR, values.STOP, values.POIN), (hertz) => {
      const seen = mul(hardware.twoPort(hertz)[to][from], this.tracking(hertz));
      return add(seen, this.noise(RECEIVER_NOISE * (10 ** (values.ATTP1 / 20) - 1)));
    });
    return this.spend(values.POIN * TIMES.stepPoint);
  }

  private singlePoint(): Complex[] {
    const { hardware, values, parameter } = this;
    const wave = hardware.transmission();
    const received = parameter === "S21" || parameter === "USER2";
    const b2 = scale(
      mul(wave, this.tracking(values.CWFREQ)),
      received ? hardware.detectorWatts() ** 0.5 / abs(wave) || 0 : 0,
    );
    const a1 = Math.sqrt(dbmToWatts(values.POWE));
    return Array.from({ length: values.POIN }, () => {
      const value = add(b2, this.noise(RECEIVER_NOISE / Math.sqrt(values.AVERON)));
      if (parameter === "USER2" && this.userRatio) return complex(12);
      // With no ratio there is no phase reference.
      return parameter === "USER2" ? mul(value, polar(1, 7 * hardware.random.uniform())) : scale(value, 1 / a1);
    });
  }

  /** The response of the cables and the test set, which the 8510C's correction removes. */
  private tracking(hertz: number): Complex {
    return this.corrected ? complex(1) : polar(0.8 + 0.05 * Math.sin(hertz / 0.3e9), -hertz * 2e-8);
  }

  private noise(deviation: number): Complex {
    const { random, faults } = this.hardware;
    return scale(complex(random.normal(), random.normal()), deviation * faults.noiseFactor);
  }

  private output(trace: Complex[]): void {
    if (!this.binary) return this.reply(trace.map(({ re, im }) => `${scientific(re)}, ${scientific(im)}\n`).join(""));
    const bytes = Buffer.alloc(4 + 8 * trace.length, "#A");
    bytes.writeUInt16BE(8 * trace.length, 2);
    trace.forEach(({ re, im }, i) => bytes.writeFloatBE(im, bytes.writeFloatBE(re, 4 + 8 * i)));
    this.reply(bytes);
  }
}
