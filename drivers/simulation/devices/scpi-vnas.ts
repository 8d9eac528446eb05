// Keysight's PNA and ENA.
import { polar, mul } from "../../../core/math/complex.ts";
import { linearGrid } from "../../../core/network/grid.ts";
import type { Clock } from "../../clock.ts";
import { numberList, splitUnquoted, textIn, wordIn } from "../../scpi/data.ts";
import { Refusal, scpiError } from "../../scpi/errors.ts";
import type { SimulatedHardware } from "../hardware.ts";
import { ScpiInstrument } from "./scpi.ts";

/** The cables' response, which multiplies an uncorrected parameter. */
const CABLES = polar(0.8, 2);

export class NetworkAnalyzer extends ScpiInstrument {
  /** A one-port calibration corrects S11 alone, although the channel reports that its correction is on. */
  calibratedPorts: 1 | 2 = 2;
  private readonly traces = new Map<string | number, string>();
  private selected: string | undefined;
  private swept: ReturnType<SimulatedHardware["twoPort"]>[] = [];
  private readonly correction: { value: boolean };

  constructor(hardware: SimulatedHardware, clock: Clock, model: "PNA" | "ENA") {
    super(clock, model);
    const { scpi } = this;
    const start = scpi.number("SENSe#:FREQuency:STARt", 10e6, [10e6, 50e9]);
    const stop = scpi.number("SENSe#:FREQuency:STOP", 50e9, [10e6, 50e9]);
    const points = scpi.number("SENSe#:SWEep:POINts", 201, [1, 20_001]);
    const bandwidth = scpi.number("SENSe#:BANDwidth", 100e3, [1, 1e6]);
    const format = scpi.dataFormat();
    scpi.word("SENSe#:SWEep:TYPE", ["LINear"]);
    scpi.flag("SENSe#:AVERage[:STATe]", false);
    // The analyzer starts calibrated, and a preset discards the calibration.
    this.correction = scpi.flag("SENSe#:CORRection[:STATe]", false);
    this.correction.value = true;

    const sweep = (): Promise<void> => {
      this.swept = Array.from(linearGrid(start.value, stop.value, points.value), (hertz) => hardware.twoPort(hertz));
      return this.spend(points.value / bandwidth.value);
    };
    const data = (): string | Buffer => numberList(this.values(), format());
    if (model === "PNA") this.definePnaCommands(sweep, data);
    else this.defineEnaCommands(sweep, data);
  }

  /** How many ports the calibration of this parameter has. */
  private portsOf(parameter = ""): number {
    return this.correction.value && (this.calibratedPorts === 2 || parameter === "S11") ? this.calibratedPorts : 0;
  }

  private values(): number[] {
    const { selected, swept } = this;
    if (!selected || swept.length === 0) throw scpiError("Data corrupt or stale");
    const [to, from] = [Number(selected[1]) - 1, Number(selected[2]) - 1];
    const seen = swept.map((s) => (this.portsOf(selected) > 0 ? s[to][from] : mul(s[to][from], CABLES)));
    return seen.flatMap(({ re, im }) => [re, im]);
  }

  private define(trace: string | number, parameter = ""): void {
    this.traces.set(trace, wordIn(parameter, ["S11", "S12", "S21", "S22"]));
  }

  private select(trace: string | number): void {
    if (!(this.selected = this.traces.get(trace))) throw scpiError("Illegal parameter value");
  }

  private definePnaCommands(sweep: () => Promise<void>, data: () => string | Buffer): void {
    const { scpi, traces } = this;
    const trigger = scpi.word("TRIGger[:SEQuence]:SOURce", ["IMMediate", "MANual"]);
    scpi.on("CALCulate#:PARameter:CATalog:EXTended?", () => `"${[...traces].flat().join(",") || "NO CATALOG"}"`);
    scpi.on("CALCulate#:PARameter[:DEFine]:EXTended", (argument) => {
      const [name, parameter] = splitUnquoted(argument, ",").map(textIn);
      if (traces.has(name)) throw new Refusal(110, "Duplicate measurement name");
      this.define(name, parameter);
    });
    scpi.on("CALCulate#:PARameter:SELect", (name) => this.select(textIn(name)));
    scpi.on("SENSe#:SWEep:MODE", (mode) => (/^SING/i.test(mode) && trigger.value === "IMM" ? sweep() : undefined));
    scpi.on("CALCulate#:DATA?", (kind) => wordIn(kind, ["SDATA"]) && data());
    scpi.on("CALCulate#:CORRection[:STATe]:INDicator?", () => (this.portsOf(this.selected) > 0 ? "MAST" : "NONE"));
    scpi.on(
      "CALCulate#:CORRection:TYPE?",
      () => ['""', '"Full 1 Port(1)"', '"Full 2 Port(1,2)"'][this.portsOf(this.selected)],
    );
  }

  private defineEnaCommands(sweep: () => Promise<void>, data: () => string | Buffer): void {
    const { scpi } = this;
    const trigger = scpi.word("TRIGger[:SEQuence]:SOURce", ["INTernal", "BUS"]);
    const count = scpi.number("CALCulate#:PARameter:COUNt", 1, [1, 16]);
    const continuous = scpi.flag("INITiate#:CONTinuous", true);
    scpi.on("CALCulate#:PARameter#:DEFine", (parameter, [, trace]) => {
      if (trace > count.value) throw scpiError("Header suffix out of range");
      this.define(trace, parameter);
    });
    scpi.on("CALCulate#:PARameter#:SELect", (_, [, trace]) => this.select(trace));
    scpi.on("TRIGger[:SEQuence]:SINGle", () =>
      trigger.value === "BUS" && continuous.value ? sweep() : Promise.reject(scpiError("Trigger ignored")),
    );
    scpi.on("CALCulate#[:SELected]:DATA:SDATa?", data);
    scpi.on(
      "SENSe#:CORRection:TYPE#?",
      (_, [, trace]) => ["NONE,0,0,0,0", "SOLT1,1,0,0,0", "SOLT2,1,2,0,0"][this.portsOf(this.traces.get(trace))],
    );
  }
}
