import { expect, test } from "vitest";
import { seededRandom } from "../math/random.ts";
import { mean } from "../math/statistics.ts";
import { BlockFit } from "./block-fit.ts";
import { FIXED } from "./problem.ts";

const [BLOCKS, EACH] = [200, 6];
const FREE = { deviation: 3, least: 1e-3, most: 1e3 };
const placeOf = (row) => row - (EACH - 1) / 2;

/** Each block reads exp(shared + own) + tilt·place + noise, where `own` and the tilt are new in each block. */
function fitted({ shared = 0.7, own = 0.05, tilt = 0, noise = 0.01, seed = 1 }) {
  const random = seededRandom(seed);
  const data = Array.from({ length: BLOCKS }, () => {
    const [level, slope] = [Math.exp(shared + own * random.normal()), tilt * random.normal()];
    return Array.from({ length: EACH }, (_, row) => level + slope * placeOf(row) + noise * random.normal());
  });
  const terms = [
    { name: "shared", column: 0, sigma: 10, group: "fixed", basis: [new Float64Array(BLOCKS).fill(1)] },
    { name: "own", column: 0, sigma: 0.01, group: "own", basis: "white" },
    { name: "tilt", column: 1, sigma: 0.001, group: "tilt", basis: "white" },
    { name: "noise", column: 2, sigma: 0.1, group: "noise", basis: "noise" },
  ];
  const observer = (columns) => (point, values, into) =>
    data[point].forEach((read, row) => {
      const derivatives = [Math.exp(values[0]), placeOf(row), 1];
      const indices = Int32Array.from(columns, (_, k) => k + 1);
      const at = into.reserve(read - derivatives[0] - values[1] * placeOf(row), indices);
      columns.forEach((column, k) => (into.values[at + k] = derivatives[column]));
    });
  const groups = { fixed: FIXED, own: FREE, noise: FREE, tilt: { ...FREE, optional: true } };
  const fit = new BlockFit({ columns: 3, terms, groups, observer }, [...data.keys()]).iterate({ tolerance: 0.1 });
  const { mean: values, covariance, sizes } = fit.posterior.marginal([terms[0]]);
  const learned = Object.fromEntries(fit.active.map(({ term, sigma }) => [term.name, sigma]));
  return { learned, value: values[0] * sizes[0], uncertainty: Math.sqrt(covariance[0][0]) * sizes[0] };
}

test("the sizes are learned from a start that is far off", () => {
  const { learned } = fitted({});
  expect([learned.own / 0.05, learned.noise / 0.01]).toEqual([expect.closeTo(1, 0.6), expect.closeTo(1, 1)]);
});

test("an optional group comes in only where it is there", () => {
  expect(fitted({}).learned.tilt).toBeUndefined();
  expect(fitted({ tilt: 0.02 }).learned.tilt / 0.02).toBeCloseTo(1, 0.6);
});

test("a shared term's uncertainty counts what the blocks' own terms hide", () => {
  const fits = Array.from({ length: 30 }, (_, seed) => fitted({ seed }));
  expect(mean(fits.map(({ uncertainty }) => uncertainty)) / (0.05 / Math.sqrt(BLOCKS))).toBeCloseTo(1, 1);
  const squares = mean(fits.map(({ value, uncertainty }) => ((value - 0.7) / uncertainty) ** 2));
  expect(squares).toSatisfy((each) => each > 0.4 && each < 2);
});
