const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, i) => Number(`1e${i}`));
const [PLUS, MINUS, POINT, ZERO, UPPER_E, LOWER_E] = [..."+-.0Ee"].map((character) => character.charCodeAt(0));

/**
 * The decimal number that fills `text[start, end)`, or NaN. A mantissa below 2^53 and a power of ten up to 22 are
 * both exact, so one multiplication or division rounds correctly (Clinger); the rest goes to `Number`.
 */
export function parseDecimal(text: string, start: number, end: number): number {
  let at = start;
  let code = text.charCodeAt(at);
  const negative = code === MINUS;
  if (negative || code === PLUS) at++;

  let mantissa = 0;
  let digits = 0;
  let exponent = 0;
  let fraction = false;
  for (; at < end; at++) {
    code = text.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) {
      mantissa = mantissa * 10 + (code - ZERO);
      digits++;
      if (fraction) exponent--;
    } else if (code === POINT && !fraction) fraction = true;
    else break;
  }
  if (digits === 0) return NaN;

  if (at < end) {
    if (code !== LOWER_E && code !== UPPER_E) return NaN;
    code = text.charCodeAt(++at);
    const sign = code === MINUS ? -1 : 1;
    if (code === MINUS || code === PLUS) at++;
    if (at >= end) return NaN;
    let written = 0;
    for (; at < end; at++) {
      code = text.charCodeAt(at) - ZERO;
      if (code < 0 || code > 9) return NaN;
      written = written * 10 + code;
    }
    exponent += sign * written;
  }

  if (mantissa > Number.MAX_SAFE_INTEGER || exponent < -22 || exponent > 22) {
    const value = Number(text.slice(start, end));
    return Number.isFinite(value) ? value : NaN;
  }
  const size = exponent < 0 ? mantissa / POWERS_OF_TEN[-exponent] : mantissa * POWERS_OF_TEN[exponent];
  return negative ? -size : size;
}

/** A list of numbers that grows without boxing them. */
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
}
