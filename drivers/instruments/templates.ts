// Commands and replies with placeholders for numbers, such as `F {MHz:3}`. They are data: nothing in them is ever run.
import { InputError, quoted } from "../../core/errors.ts";
import { rounded } from "../../core/units.ts";

const PLACEHOLDER = /\{(\w+)(?::(\d))?\}/g;
const NUMBER = String.raw`(?<![\d.+-])([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[Ee][+-]?\d{1,3})?)(?![\d.])`;
/** These two limits keep matching fast, whatever the template. */
const MOST_STARS = 2;
const LONGEST_REPLY = 200;

function plain(value: number): string {
  const text = String(rounded(value, 15));
  return text.includes("e") ? value.toFixed(12) : text;
}

/** A digit after a colon gives the decimals. A number is never written with an exponent. */
export function fill(template: string, values: Readonly<Record<string, number>>): string {
  return template.replace(PLACEHOLDER, (_, name: string, decimals?: string) =>
    decimals ? values[name].toFixed(Number(decimals)) : plain(values[name]),
  );
}

/** The template must use at least one of `names`, if there are any, and no other placeholder. */
export function checkTemplate(label: string, template: string, names: readonly string[]): void {
  const used = [...template.matchAll(PLACEHOLDER)].map(([, name]) => name);
  const allowed = names.map((name) => `{${name}}`).join(" or ") || "nothing in braces";
  if (used.some((name) => !names.includes(name)) || (names.length > 0 && used.length === 0))
    throw new InputError(`${label} must hold ${allowed}, which ${quoted(template)} does not`);
}

/**
 * Returns a parser for replies of this form, in which * is any text. The parser gives the {value}, NaN if the template
 * has no {value}, or undefined if the reply does not match.
 */
export function replyReader(template: string): (reply: string) => number | undefined {
  const pieces = template.trim().split(/(\{value\}|\*)/);
  if (pieces.filter((piece) => piece === "*").length > MOST_STARS || template.split("{value}").length > 2)
    throw new InputError(`a reply's form may hold one {value} and ${MOST_STARS} stars at most`);
  const source = pieces.map((piece) =>
    piece === "*" ? ".*?" : piece === "{value}" ? NUMBER : piece.replace(/[^\w ]/g, "\\$&"),
  );
  const pattern = new RegExp(`^${source.join("")}$`);
  return (reply) => {
    const match = reply.length <= LONGEST_REPLY ? pattern.exec(reply) : null;
    return match ? Number(match[1]) : undefined;
  };
}
