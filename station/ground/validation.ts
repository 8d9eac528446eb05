// Words zod's validation errors for the user. A schema's own message takes precedence.
import * as z from "zod";
import { InputError, quoted } from "../../core/errors.ts";

const KINDS: Partial<Record<string, string>> = {
  int: "a whole number",
  number: "a number",
  string: "text",
  boolean: "true or false",
  array: "a list",
  tuple: "a list",
  undefined: "left out",
};

const written = (value: unknown): string =>
  typeof value === "number" ? value.toLocaleString("en-US", { maximumFractionDigits: 12 }) : String(value);

function describeBound(origin: string, relation: string, bound: unknown): string {
  if (origin === "string") return `it must have ${relation} ${written(bound)} character${bound === 1 ? "" : "s"}`;
  return origin === "array"
    ? `there must be ${relation} ${written(bound)} of these`
    : `it must be ${relation} ${written(bound)}`;
}

z.config({
  customError(issue) {
    switch (issue.code) {
      case "invalid_type":
        return issue.input === undefined
          ? "it is missing"
          : `it must be ${KINDS[issue.expected] ?? "a group of fields"}`;
      case "too_small":
        return describeBound(issue.origin, issue.inclusive ? "at least" : "above", issue.minimum);
      case "too_big":
        return describeBound(issue.origin, issue.inclusive ? "at most" : "below", issue.maximum);
      case "invalid_value":
        return `it must be ${issue.values.length > 1 ? "one of " : ""}${issue.values.map(String).join(", ")}`;
      case "unrecognized_keys":
        return `there is no field named ${issue.keys.map(quoted).join(" or ")}`;
      case "invalid_format":
        return issue.format === "datetime"
          ? "it must be a time such as 2026-03-01T14:15:02Z"
          : "it is not written as it should be";
      default:
        return "this is not a value that it can have";
    }
  },
});

/** The message for a typed value, which the window shows at its field. */
export function validationMessage({ issues: [{ message }] }: z.ZodError): string {
  return message;
}

/** The message for a file, with the path of the field at fault. */
export function describeIssue({ issues: [{ path, message }] }: z.ZodError): string {
  return path.length > 0 ? `${path.join(".")}: ${message}` : message;
}

export function checked<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const parsed = schema.safeParse(value);
  if (!parsed.success) throw new InputError(validationMessage(parsed.error));
  return parsed.data;
}
