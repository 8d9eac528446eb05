import { complex, type Complex } from "../math/complex.ts";

/** One complex value per frequency, such as Γ. Frequencies are in Hz and never fall. */
export interface Trace {
  frequencies: Float64Array;
  re: Float64Array;
  im: Float64Array;
}

export function valueAt(trace: Trace, point: number): Complex {
  return complex(trace.re[point], trace.im[point]);
}

export function setValue(trace: Trace, point: number, { re, im }: Complex): void {
  trace.re[point] = re;
  trace.im[point] = im;
}

export function emptyTrace(frequencies: Float64Array): Trace {
  return { frequencies, re: new Float64Array(frequencies.length), im: new Float64Array(frequencies.length) };
}

export function traceOf(frequencies: Float64Array, value: (hertz: number, point: number) => Complex): Trace {
  const trace = emptyTrace(frequencies);
  frequencies.forEach((hertz, point) => setValue(trace, point, value(hertz, point)));
  return trace;
}

/** Points `first` up to but not including `end`, sharing the trace's memory. */
export function sliceTrace({ frequencies, re, im }: Trace, first: number, end: number): Trace {
  return { frequencies: frequencies.subarray(first, end), re: re.subarray(first, end), im: im.subarray(first, end) };
}

/** 20·log10 of the magnitude. */
export function decibels({ re, im }: Complex): number {
  return 10 * Math.log10(re * re + im * im);
}

/** Infinite from |Γ| = 1 up, never negative. */
export function vswr({ re, im }: Complex): number {
  const magnitude = Math.hypot(re, im);
  // A lossless load's |Γ| may round to just under 1.
  return magnitude < 1 - 1e-12 ? (1 + magnitude) / (1 - magnitude) : Infinity;
}
