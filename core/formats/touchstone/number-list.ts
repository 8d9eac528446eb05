// A file's numbers, scanned from its bytes, which is three times as quick as from a string.

const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, i) => Number(`1e${i}`));
/** An enum, so that the bundler writes the codes into the loop. */
enum Ascii {
  Space = 32,
  Bang = 33,
  Plus = 43,
  Minus = 45,
  Point = 46,
  Zero = 48,
  Nine = 57,
  UpperE = 69,
  LowerE = 101,
}

const SPLITTER = 2 ** 27 + 1;
const decoder = new TextDecoder();

export class NumberList {
  values = new Float64Array(1024);
  length = 0;

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  /** Adds a line's numbers, up to any comment. Returns false if the line holds anything but space-separated numbers. */
  scanLine(bytes: Uint8Array, from: number, end: number): boolean {
    for (let at = from; at < end && bytes[at] !== Ascii.Bang; at++) {
      if (bytes[at] <= Ascii.Space) continue;
      const start = at;
      if (bytes[at] === Ascii.Minus || bytes[at] === Ascii.Plus) at++;

      const first = at;
      let head = 0;
      let tail = 0;
      let tailDigits = 0;
      let point = -1;
      for (; at < end; at++) {
        const digit = bytes[at] - Ascii.Zero;
        if (digit < 0 || digit > 9) {
          if (bytes[at] !== Ascii.Point || point >= 0) break;
          point = at;
          // Four decimals at a time, in integers, shorten the chain of float operations.
          for (; at + 4 < end && head < 1e11; at += 4) {
            const a = bytes[at + 1] ^ Ascii.Zero;
            const b = bytes[at + 2] ^ Ascii.Zero;
            const c = bytes[at + 3] ^ Ascii.Zero;
            const d = bytes[at + 4] ^ Ascii.Zero;
            if (a > 9 || b > 9 || c > 9 || d > 9) break;
            head = head * 1e4 + (a * 1000 + b * 100 + c * 10 + d);
          }
        } else if (head < 1e14) head = head * 10 + digit;
        else {
          tail = tail * 10 + digit;
          tailDigits++;
        }
      }
      if (at - first < (point < 0 ? 1 : 2)) return false;
      let exponent = point < 0 ? 0 : point + 1 - at;

      if (at < end && (bytes[at] === Ascii.LowerE || bytes[at] === Ascii.UpperE)) {
        const sign = bytes[++at];
        if (sign === Ascii.Minus || sign === Ascii.Plus) at++;
        const digits = at;
        let written = 0;
        for (; at < end && bytes[at] >= Ascii.Zero && bytes[at] <= Ascii.Nine; at++)
          written = written * 10 + bytes[at] - Ascii.Zero;
        if (at === digits) return false;
        exponent += sign === Ascii.Minus ? -written : written;
      }
      if (at < end && bytes[at] > Ascii.Space) return false;

      const magnitude = tailDigits === 0 ? shortDecimal(head, exponent) : longDecimal(head, tail, tailDigits, exponent);
      const signed = bytes[start] === Ascii.Minus ? -magnitude : magnitude;
      const value = Number.isNaN(magnitude) ? Number(decoder.decode(bytes.subarray(start, at))) : signed;
      if (!Number.isFinite(value)) return false;
      this.push(value);
    }
    return true;
  }
}

/** 15 digits and a power of ten up to 22 are both exact, so one operation rounds correctly (Clinger). Else NaN. */
function shortDecimal(mantissa: number, exponent: number): number {
  if (exponent < -22 || exponent > 22) return NaN;
  return exponent < 0 ? mantissa / POWERS_OF_TEN[-exponent] : mantissa * POWERS_OF_TEN[exponent];
}

/** Up to 19 digits, as programs print a double: a quotient, corrected by its remainder. NaN where that is in doubt. */
function longDecimal(head: number, tail: number, tailDigits: number, exponent: number): number {
  if (tailDigits > 4 || exponent < -22 || exponent > 0) return NaN;
  const shift = POWERS_OF_TEN[tailDigits];
  const divisor = POWERS_OF_TEN[-exponent];
  const quotient = (head * shift) / divisor;
  const roundings = productError(head, shift) + tail - productError(quotient, divisor);
  const step = (head * shift - quotient * divisor + roundings) / divisor;
  const value = quotient + step * (1 - 1e-9);
  return value === quotient + step * (1 + 1e-9) ? value : NaN;
}

/** The exact rounding error of a·b (Dekker's product). */
function productError(a: number, b: number): number {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}
