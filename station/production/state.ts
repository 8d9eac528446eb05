export type ProductionState = undefined;
