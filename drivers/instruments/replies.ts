// Reads replies strictly: whatever is not exactly what was asked for is a fault, never a number.
import { counted, quoted } from "../../core/errors.ts";
import { ExchangeFault, RefusedCommand } from "./link.ts";

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(E[+-]?\d{1,3})?$/i;
/** SCPI's overload is ±9.9E37, and its not-a-number 9.91E37. */
const OVERLOAD = 1e30;

export function garbled(reply: string, expected: string): ExchangeFault {
  return new ExchangeFault(`the reply ${quoted(reply)} is not ${expected}`);
}

export function overload(input = "the input"): ExchangeFault {
  return new ExchangeFault(`${input} is overloaded`, "Lower the source power or choose a higher range");
}

export function reported(error: string, command: string): ExchangeFault {
  return new RefusedCommand(
    `it reports error ${error.slice(0, 120).replace(/[^ -~]/g, "?")}`,
    "Check that this model allows the command and its value",
    command,
  );
}

export function parseNumber(reply: string): number {
  if (!DECIMAL.test(reply.trim())) throw garbled(reply, "a number");
  const value = Number(reply);
  if (Math.abs(value) >= OVERLOAD) throw overload();
  return value;
}

/** Some makers put a block's header in front of the list, or a comma behind it. */
export function parseNumbers(reply: string, count: number): number[] {
  const header = /^#[1-9]/.test(reply) ? 2 + Number(reply[1]) : 0;
  const cells = reply.slice(header).replace(/,$/, "").split(",");
  if (cells.length !== count) throw new ExchangeFault(`${counted(cells.length, "value")} came in place of ${count}`);
  return cells.map(parseNumber);
}

export function parseFloats(bytes: Buffer, format: "float32-be" | "float64-le"): number[] {
  const size = format === "float32-be" ? 4 : 8;
  return Array.from({ length: bytes.length / size }, (_, i) => {
    const value = size === 4 ? bytes.readFloatBE(4 * i) : bytes.readDoubleLE(8 * i);
    if (!(Math.abs(value) < OVERLOAD)) throw overload();
    return value;
  });
}

export function requireReply(reply: string, pattern: RegExp, expected: string): string {
  if (!pattern.test(reply)) throw garbled(reply, expected);
  return reply;
}

export function requireIdentity(reply: string, pattern: RegExp): string {
  if (pattern.test(reply) && /^[ -~]{1,200}$/.test(reply)) return reply;
  throw new ExchangeFault(`it calls itself ${quoted(reply)}`, "Check the address and the choice of instrument");
}

/** Checks a setting that was read back, since instruments round or clamp a value silently. */
export function requireSetting(name: string, reply: string, wanted: number, tolerance: number): void {
  const value = parseNumber(reply);
  if (Math.abs(value - wanted) > tolerance) {
    throw new RefusedCommand(`its ${name} is ${value} in place of ${wanted}`, "Choose a value that it can reach");
  }
}
