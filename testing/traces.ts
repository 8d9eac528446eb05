import { ignoreWarnings } from "../core/errors.ts";
import { readTrace } from "../core/formats/networks/read.ts";

/** Γ in the text of a one-port Touchstone file. */
export const gammaIn = (text) => readTrace({ name: "a.s1p", text }, ignoreWarnings).gamma;
