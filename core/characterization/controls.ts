// The states' control values as a user types them: `3 to 8 in 11`, or a list.
import { InputError, quoted } from "../errors.ts";
import { checkSweepSize } from "../limits.ts";
import { rounded } from "../units.ts";

function evenly(first: number, last: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) =>
    Number((first + ((last - first) * i) / Math.max(1, count - 1)).toFixed(6)),
  );
}

export function formatControls(controls: readonly number[]): string {
  const [first, last] = [controls[0], controls[controls.length - 1]];
  const even = String(evenly(first, last, controls.length)) === String(controls);
  return even ? `${first} to ${last} in ${controls.length}` : controls.join(" ");
}

/**
 * A comma followed by a space separates values. A comma between digits is a decimal comma, unless the text has no other
 * separator.
 */
export function parseControls(text: string): number[] {
  const number = (word: string): number => {
    const value = Number(word.replace(",", "."));
    if (word === "" || !(Math.abs(value) < 1e15))
      throw new InputError(`${quoted(word)} is not a control value; write 3 to 8 in 11, or 3 3.5 4`);
    return rounded(value, 12);
  };
  const [, first, last, count] = /^(\S+) +to +(\S+) +in +(\d+)$/i.exec(text.trim()) ?? [];
  if (count === undefined)
    return text
      .trim()
      .split(/[\s;]/.test(text.trim()) ? /,?[\s;]+/ : ",")
      .map(number);
  checkSweepSize(0, Number(count));
  return evenly(number(first), number(last), Number(count));
}
