// A PNA's settings that a client cannot change here.
import { scpiError } from "../../../drivers/scpi/errors.ts";
import { FLAG, type Form, numeric, oneOf } from "../../../drivers/scpi/interpreter.ts";
import type { RemoteAnalyzer } from "./analyzer.ts";
import { CALCULATE } from "./measurements.ts";

const NUMBER = numeric({ min: -1e13, max: 1e13, preset: 0 });
const NOT_NEGATIVE = numeric({ min: 0, max: 1e13, preset: 0 });

/** What is reported as the IF bandwidth until a client sets one, in Hz. */
export const PRESET_IF_BANDWIDTH = 1e3;
const IF_BANDWIDTH = numeric({ min: 1, max: 1e8, preset: PRESET_IF_BANDWIDTH });

/**
 * Settings that cannot be honoured, but do not change what Γ means. Most scripts send them, and an error would drop the
 * rest of the message. So they are accepted, and SYST:WARN? says that they have no effect.
 */
export function addIgnoredSettings(analyzer: RemoteAnalyzer): void {
  for (const owner of ["SENSe#", "SENSe#:SEGMent#"]) {
    let hertz = PRESET_IF_BANDWIDTH;
    analyzer.onReset(() => (hertz = PRESET_IF_BANDWIDTH));
    for (const node of ["BANDwidth", "BWIDth"])
      analyzer.property(
        `${owner}:${node}[:RESolution]`,
        IF_BANDWIDTH,
        () => hertz,
        (value) => {
          hertz = value;
          analyzer.ignored.add(
            "the IF bandwidth has no effect, since a power detector has none; average to lower the noise",
          );
        },
      );
  }
  for (const node of ["BANDwidth", "BWIDth"]) analyzer.flag(`SENSe#:SEGMent#:${node}[:RESolution]:CONTrol`, false);
  analyzer.property(
    "SENSe#:SWEep:GENeration",
    oneOf("STEPped", "ANALog"),
    () => "STEP",
    (word) => {
      const warning = "SENS:SWE:GEN ANAL has no effect, since every sweep is stepped";
      if (word === "ANAL") analyzer.ignored.add(warning);
      else analyzer.ignored.delete(warning);
    },
  );
}

/**
 * Settings that would change the data. Scripts often set them just to be sure, so each may be read, and may be set to
 * the value that it has. Any other value is an error.
 */
export function addFixedSettings(analyzer: RemoteAnalyzer): void {
  function fixed<T>(header: string, form: Form<T>, get: () => T, why: string): void {
    analyzer.property(header, form, get, (value) => {
      if (value !== get()) throw scpiError("Settings conflict", why);
    });
  }
  const off = (header: string, why: string): void => fixed(header, FLAG, () => false, why);
  const zero = (header: string, why: string, form = NUMBER): void => fixed(header, form, () => 0, why);
  const display = () => analyzer.settings.display;

  fixed(`${CALCULATE}:FILTer[:GATE]:TIME:STATe`, FLAG, () => display().gate.on, "the gate is set in the window");
  fixed("CALCulate#:FSIMulator:STATe", FLAG, () => display().fixture !== null, "a fixture is set in the window");
  const extension = "the port extension is set in the window";
  fixed("SENSe#:CORRection:EXTension[:STATe]", FLAG, () => display().extension !== 0, extension);
  zero(`${CALCULATE}:CORRection:EDELay[:TIME]`, `there is no electrical delay; ${extension}`);
  zero(`${CALCULATE}[:CORRection]:OFFSet:PHASe`, "there is no phase offset");
  fixed(
    "SENSe#:CORRection:IMPedance[:INPut][:MAGNitude]",
    NUMBER,
    () => analyzer.controls.state.measure.calibration.referenceOhms ?? NaN,
    "the reference impedance is the characterization's",
  );

  off(`${CALCULATE}:SMOothing[:STATe]`, "there is no smoothing");
  off(`${CALCULATE}:TRANsform:TIME:STATe`, "data are sent against frequency only");
  fixed(
    `${CALCULATE}:MATH:FUNCtion`,
    oneOf("NORMal", "ADD", "SUBTract", "MULTiply", "DIVide"),
    () => "NORM",
    "there is no trace math",
  );

  const wholeSweep = "a trigger takes a whole sweep";
  off("SENSe#:SWEep:TRIGger:POINt", wholeSweep);
  fixed("SENSe#:SWEep:TRIGger:MODE", oneOf("CHANnel", "SWEep", "POINt", "TRACe", "SEGment"), () => "CHAN", wholeSweep);
  for (const node of ["DWELl", "DELay"])
    zero(`SENSe#:SWEep:${node}`, "there is no dwell or delay; SENS:SWE:TIME slows a sweep", NOT_NEGATIVE);
  fixed("SOURce#:POWer#:MODE", oneOf("AUTO", "ON", "OFF"), () => "AUTO", "RF is on only during a sweep");
  zero("SOURce#:POWer#:ATTenuation", "there is no attenuator", NOT_NEGATIVE);
  for (const node of ["POWer[:LEVel]", "SWEep:TIME", "SWEep:DWELl", "SWEep:DELay"])
    off(`SENSe#:SEGMent#:${node}:CONTrol`, "a segment has no power or timing of its own");
}
