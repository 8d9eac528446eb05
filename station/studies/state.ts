export type StudiesState = undefined;
