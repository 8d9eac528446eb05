// A broken bench in an engineer's words.
import type { BenchFault } from "../calibration/fault.ts";

interface FaultWords {
  /** Two or three words, for the health indicator. */
  title: string;
  cause: string;
  remedy: string;
}

const SHIFTER = "check its control line, its supply and the control values";

export function describeFault(fault: BenchFault): FaultWords {
  switch (fault.kind) {
    case "no-signal":
      return {
        title: "No RF",
        cause: "the detector reads only its own noise, so no RF seems to reach it",
        remedy: "check that the source is on, and the attenuator and the cables",
      };
    case "polarity":
      return {
        title: "No RF?",
        cause:
          "the readings have the opposite sign to the detector table, so no RF reaches the detector or it is reversed",
        remedy: "check that the source is on, then the detector's leads and the table",
      };
    case "dead":
      return {
        title: "Dead detector",
        cause: `there is only noise on ${new Intl.ListFormat("en-GB").format(fault.detectors)}, though the bench has RF`,
        remedy: "check the diode, its cable and the meter's input",
      };
    case "stuck":
      return {
        title: "Shifter stuck",
        cause: "the readings do not change with the state, so the shifter seems to be stuck",
        remedy: `${SHIFTER}, and that the detector is not saturated`,
      };
    case "stops":
      return {
        title: "Shifter stops",
        cause: `the readings stay the same from state ${fault.from + 1} to state ${fault.to + 1}, so the shifter seems to stop there`,
        remedy: "check the range of its control voltage, and the supply's limits",
      };
    case "reversed":
      return {
        title: "States reversed",
        cause: "the readings fit the system's states in reverse order",
        remedy: "check the order of the control values, of the readings' columns and of the system's files",
      };
    case "level":
      return {
        title: "Level has changed",
        cause: "the readings do not fit the level that the standard gave, so the source seems to have moved",
        remedy: "measure the standards again, or choose the fit correction, which follows the source",
      };
    case "standards":
      return {
        title: "Standards do not fit",
        cause: "the standards' readings are not those of their loads on this bench",
        remedy:
          "check each standard and its tolerance; with an adapter or a fixture in line use three-term, else characterize again",
      };
    case "misfit":
      return {
        title: "Bench has changed",
        cause:
          "the readings fit no Γ on this system, so it may be another bench's, or a part or the detector's law has changed",
        remedy: "check the system and the detector table, then measure a flat plate and diagnose the bench",
      };
  }
}
