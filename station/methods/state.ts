export type MethodsState = undefined;
