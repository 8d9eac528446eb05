// Converts a Touchstone file's numbers, in any format, order and kind of parameter, to S-parameters.
import { InputError } from "../../errors.ts";
import { add, scale, sub } from "../../math/complex.ts";
import { identity, matrix, solveLeastSquares } from "../../math/complex-matrix.ts";
import { type Network, parameterAt } from "../../network/network.ts";
import { DEGREE, formatFrequency, shiftDecimal } from "../../units.ts";
import type { Header } from "./header.ts";

/**
 * For each pair of numbers in a point, the matrix entries `row·ports + column` that it fills: two in a triangular
 * format.
 */
export function pairLayout(header: Header, ports: number): [number, number][] {
  const byColumn = ports === 2 && (header.version === 1 || header.twoPortOrder !== "12_21");
  const cells: [number, number][] = [];
  for (let row = 0; row < ports; row++) {
    for (let column = 0; column < ports; column++) {
      const [cell, mirror] = [row * ports + column, column * ports + row];
      if (header.matrixFormat === "full") cells.push(byColumn ? [mirror, mirror] : [cell, cell]);
      else if (header.matrixFormat === "lower" ? column <= row : column >= row) cells.push([cell, mirror]);
    }
  }
  return cells;
}

export function toNetwork(header: Header, referenceOhms: number[], numbers: Float64Array): Network {
  const ports = referenceOhms.length;
  const layout = pairLayout(header, ports);
  const points = numbers.length / (1 + 2 * layout.length);
  const frequencies = new Float64Array(points);
  const s = new Float64Array(2 * ports * ports * points);
  const { format } = header;

  for (let point = 0, at = 0; point < points; point++) {
    frequencies[point] = shiftDecimal(numbers[at++], header.frequencyExponent);
    const base = 2 * ports * ports * point;
    for (const cells of layout) {
      let re = numbers[at++];
      let im = numbers[at++];
      if (format !== "RI") {
        const magnitude = format === "DB" ? 10 ** (re / 20) : re;
        re = magnitude * Math.cos(im * DEGREE);
        im = magnitude * Math.sin(im * DEGREE);
      }
      if (!Number.isFinite(re + im))
        throw new InputError(`a value at ${formatFrequency(frequencies[point])} is too large`);
      s[base + 2 * cells[0]] = s[base + 2 * cells[1]] = re;
      s[base + 2 * cells[0] + 1] = s[base + 2 * cells[1] + 1] = im;
    }
  }
  const network = { ports, frequencies, referenceOhms, s };
  if (header.parameter !== "S") convertToScattering(network, header.parameter, header.version === 1);
  return network;
}

/** S = (z + I)⁻¹(z − I) = −(y + I)⁻¹(y − I), with z = Z / √(Ri·Rj) and y = Y·√(Ri·Rj). Version 1 stores z and y. */
function convertToScattering(network: Network, parameter: "Z" | "Y", normalized: boolean): void {
  const { ports, referenceOhms: ohms, frequencies, s } = network;
  const sign = parameter === "Z" ? 1 : -1;
  const unit = identity(ports);
  frequencies.forEach((hertz, point) => {
    const m = matrix(ports, ports, (i, j) =>
      scale(parameterAt(network, point, i + 1, j + 1), normalized ? 1 : Math.sqrt(ohms[i] * ohms[j]) ** -sign),
    );
    const solved = solveLeastSquares(
      matrix(ports, ports, (i, j) => add(m[i][j], unit[i][j])),
      matrix(ports, ports, (i, j) => scale(sub(m[i][j], unit[i][j]), sign)),
    );
    if (!solved) throw new InputError(`the ${parameter}-parameters at ${formatFrequency(hertz)} have no S-parameters`);
    s.set(
      solved.flat().flatMap(({ re, im }) => [re, im]),
      2 * ports * ports * point,
    );
  });
}
