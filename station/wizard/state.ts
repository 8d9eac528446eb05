export type WizardState = undefined;
