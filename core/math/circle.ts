import { add, type Complex, complex, distance, scale, sub, ZERO } from "./complex.ts";
import type { Covariance } from "./covariance.ts";
import { cholesky, emptyEquations, invertFactored, observe, solve } from "./normal-equations.ts";
import { mean, sum } from "./statistics.ts";

export interface FittedCircle {
  centre: Complex;
  radius: number;
  /** The sum of the points' squared distances from it. */
  cost: number;
  /** The centre's covariance, for points of unit variance. It depends only on how they are spread round the circle. */
  unitCovariance: Covariance;
}

export const centroid = (points: readonly Complex[]): Complex => scale(points.reduce(add, ZERO), 1 / points.length);

/** By least squares, from Kåsa's linear fit. Points on a line, or at fewer than three places, give no finite result. */
export function fitCircle(points: readonly Complex[]): FittedCircle {
  const origin = centroid(points);
  const linear = emptyEquations(3);
  for (const { re, im } of points.map((point) => sub(point, origin)))
    observe(linear, [2 * re, 2 * im, 1], re * re + im * im);
  const [x, y] = solve(linear);
  let centre = add(origin, complex(x, y));
  for (let pass = 0; ; pass++) {
    const distances = points.map((point) => distance(point, centre));
    const [radius, equations] = [mean(distances), emptyEquations(3)];
    points.forEach((point, i) => {
      const { re, im } = scale(sub(point, centre), 1 / distances[i]);
      observe(equations, [re, im, 1], distances[i] - radius);
    });
    if (pass === 3) {
      const inverse = invertFactored(cholesky(equations.matrix));
      const unitCovariance = { xx: inverse[0][0], xy: inverse[1][0], yy: inverse[1][1] };
      return { centre, radius, cost: sum(distances.map((each) => (each - radius) ** 2)), unitCovariance };
    }
    const [dx, dy] = solve(equations);
    centre = add(centre, complex(dx, dy));
  }
}
