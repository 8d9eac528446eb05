import { InputError, lineError, messageOf, quoted } from "../errors.ts";

/** `JSON.parse` takes 1e999 for Infinity, which would be written back as null. */
function finite(key: string, value: unknown): unknown {
  if (value === Infinity || value === -Infinity)
    throw new InputError(`the number at ${quoted(key)} is too large; correct it`);
  return value;
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text, /\de\+?\d{3}\s*[,\]}]/i.test(text) ? finite : undefined);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const remedy = "correct it or restore it from a backup";
    // Where the parser gives no position, it quotes the place.
    if (!position)
      throw new InputError(`this is not valid JSON (${messageOf(error).replace(/[\s\p{C}]+/gu, " ")}); ${remedy}`);
    throw lineError(text.slice(0, Number(position)).split("\n").length, `this is not valid JSON; ${remedy}`);
  }
}
