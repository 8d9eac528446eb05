import { InputError, lineError, messageOf } from "../errors.ts";

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const remedy = "correct it or restore it from a backup";
    // Where the parser gives no position, it quotes the place.
    if (!position)
      throw new InputError(`this is not valid JSON (${messageOf(error).replace(/[\s\p{C}]+/gu, " ")}); ${remedy}`);
    throw lineError(text.slice(0, Number(position)).split("\n").length, `this is not valid JSON; ${remedy}`);
  }
}
