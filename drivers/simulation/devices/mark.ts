/** Every simulated instrument has this in its identity, so that its readings are never taken for a measurement. */
export const SIMULATOR_MARK = "Standwave simulator";
