import { InputError, quoted, type Warn } from "../errors.ts";
import type { Formula, Overlay } from "./scene.ts";

/** Loads mathjs only if there is a formula. One that cannot be used is left out, with a warning. */
export async function loadFormulas(
  texts: readonly string[],
  overlays: readonly Overlay[],
  warn: Warn,
): Promise<Formula[]> {
  if (texts.length === 0) return [];
  const { compileFormula } = await import("./compile-formula.ts");
  const symbols = overlays.flatMap(({ symbol }) => symbol ?? []);
  return texts.flatMap((text, i) => {
    try {
      return compileFormula(text, i + 1, symbols);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warn(`the formula ${quoted(text)} is not shown: ${error.message}`);
      return [];
    }
  });
}
