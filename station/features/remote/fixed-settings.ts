// Settings that would change the data, and that a client cannot change here. Scripts often set them to be sure of them,
// so each may be read, and may be set to the value that it has.
import { scpiError } from "../../../drivers/scpi/errors.ts";
import { FLAG, type Form, numeric, oneOf } from "../../../drivers/scpi/interpreter.ts";
import type { Analyzer } from "./analyzer.ts";
import { CALCULATE } from "./measurements.ts";

const NUMBER = numeric({ min: -1e13, max: 1e13, preset: 0 });
const NOT_NEGATIVE = numeric({ min: 0, max: 1e13, preset: 0 });

export function addFixedSettings(analyzer: Analyzer): void {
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
