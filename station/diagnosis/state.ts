export type DiagnosisState = undefined;
