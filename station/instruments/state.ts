export type InstrumentsState = undefined;
