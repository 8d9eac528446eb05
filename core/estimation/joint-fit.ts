// Some sweeps of one bench, fitted together for some rows of the table of errors. Each frequency is one block.
// Characterizing, refining and measuring differ only in the rows that they give it.
import type { LearnedDetector } from "../detector/channels.ts";
import { inner } from "../math/normal-equations.ts";
import { evenIndices, mean } from "../math/statistics.ts";
import { type BenchPrior, ERRORS, type ErrorKind, KINDS, type ErrorRow, sigmaOf } from "../model/errors.ts";
import { type Column, Jacobian } from "../model/jacobian.ts";
import type { Model } from "../model/model.ts";
import type { Sweep } from "../model/reading.ts";
import type { LearnedSize } from "../model/system.ts";
import { BlockFit, type Start } from "../solver/block-fit.ts";
import type { Observer, Problem, Term } from "../solver/problem.ts";

export interface PlacedRow extends ErrorRow {
  /** How much of it each sweep has. Absent, all have it alike. */
  gains?: readonly number[];
  /** The rows of one group have one scale. Absent, that is its kind. */
  group?: string;
}

/** The same rows, in these of `count` sweeps alone. */
export function inSweeps(
  rows: readonly ErrorRow[],
  sweeps: readonly number[],
  count: number,
  group?: string,
): PlacedRow[] {
  const gains = Array.from({ length: count }, (_, sweep) => Number(sweeps.includes(sweep)));
  return rows.map((row) => ({ ...row, gains, group }));
}

const keyOf = ({ column, gains, isFirstOrder }: PlacedRow): string =>
  `${column.name} in ${gains?.join() ?? "all"}${isFirstOrder ? ", to first order" : ""}`;

/** The name under which a later fit finds this row's starting values. */
export const nameOf = (row: PlacedRow): string =>
  `${row.kind}: ${keyOf(row)}, ${typeof row.kernel === "string" ? row.kernel : "fixed"}`;

/** A sweep is left out at a point where its residuals have this many times their usual variance. */
const DISTURBED = 8;

/** The columns that act on one sweep, with their gains. */
interface SweepColumns {
  jacobian: Jacobian;
  indices: number[];
  gains: Float64Array;
  values: Float64Array;
}

export class JointFit {
  readonly fit: BlockFit;
  readonly columns: (Pick<PlacedRow, "column" | "gains"> & { isFirstOrder: boolean })[] = [];
  private readonly rows = new Map<Term, PlacedRow>();
  /** Of the columns that are in the fit. */
  private parts: SweepColumns[] = [];
  private readonly skipped = new Set<number>();

  /** The sweeps lie on one grid, and are fitted at its `points`. White rows are eliminated in their order. */
  constructor(
    readonly sweeps: readonly Sweep[],
    rows: readonly PlacedRow[],
    readonly bench: BenchPrior,
    points: readonly number[],
    start?: Start,
  ) {
    const indices = new Map<string, number>();
    const groups: Problem["groups"] = {};
    for (const row of rows) {
      const { column, gains, kernel, sigma, group = row.kind } = row;
      const key = keyOf(row);
      if (!indices.has(key)) indices.set(key, this.columns.push({ column, gains, isFirstOrder: row.isFirstOrder }) - 1);
      const isShared = kernel !== "white" && kernel !== "noise";
      const basis = isShared ? bench.band.basisOn(kernel, sweeps[0].model.frequencies) : kernel;
      this.rows.set({ name: nameOf(row), column: indices.get(key)!, sigma, group, basis }, row);
      groups[group] = row.hyperprior;
    }
    const observer: Problem["observer"] = (columns, present) => this.observer(columns, present);
    this.fit = new BlockFit({ columns: indices.size, terms: [...this.rows.keys()], groups, observer }, points, start);
  }

  /** This fit's shared parameters on other sweeps of the same band, for `solveAt`. It has no blocks of its own. */
  on(sweeps: readonly Sweep[]): JointFit {
    return new JointFit(sweeps, [...this.rows.values()], this.bench, [], this.fit.start);
  }

  rowOf(term: Term): PlacedRow {
    return this.rows.get(term)!;
  }

  termsOf(kind: ErrorKind): Term[] {
    return [...this.rows].flatMap(([term, row]) => (row.kind === kind ? term : []));
  }

  /** The columns of those rows that are in the fit, and are not noise. */
  columnsOf(wanted: (row: PlacedRow) => boolean): { indices: number[]; columns: Column[] } {
    const terms = this.fit.active.filter(({ term }) => term.basis !== "noise" && wanted(this.rowOf(term)));
    const indices = [...new Set(terms.map(({ term }) => term.column))];
    return { indices, columns: indices.map((index) => this.columns[index].column) };
  }

  /** The model with some rows' errors in it. Values are by the fit's own columns, here and below. */
  perturbed(wanted: (row: PlacedRow) => boolean, model: Model, valuesAt: (point: number) => Float64Array): Model {
    const { indices, columns } = this.columnsOf(wanted);
    const own = new Float64Array(indices.length);
    const gather = (values: Float64Array): Float64Array => (
      indices.forEach((index, k) => (own[k] = values[index])),
      own
    );
    return new Jacobian(columns, model.states).perturbed(model, (point) => gather(valuesAt(point)));
  }

  detector(wanted: (row: PlacedRow) => boolean, values: Float64Array): LearnedDetector {
    const { indices, columns } = this.columnsOf(wanted);
    const own = Float64Array.from(indices, (index) => values[index]);
    return new Jacobian(columns, this.bench.states).detector(own, this.bench.reference);
  }

  /** The standard deviation of each kind of error that the fit was free to estimate. */
  learnedSizes(): LearnedSize[] {
    const { scales, tally } = this.fit;
    return KINDS.filter((kind) => kind in scales && kind in tally.groups).map((kind) => ({
      kind,
      assumed: ERRORS[kind].assumed(this.bench),
      learned: sigmaOf(kind, this.bench) * scales[kind],
      degrees: tally.groups[kind].degrees,
    }));
  }

  /** By sweep and state: one over the variance of each reading in a block, or 0 where there is none. */
  precisionsIn(block: number): Float64Array[] {
    const { observations, bounds, points } = this.fit.posterior;
    let row = bounds[block];
    return this.sweeps.map(({ powers: { states, weight } }) =>
      weight
        .subarray(points[block] * states, (points[block] + 1) * states)
        .map((each) => (each > 0 ? 1 / observations.variances[row++] : 0)),
    );
  }

  /** The usual noise of one sweep's readings, of all kinds together. */
  noiseOf(sweep: number): number {
    const blocks = evenIndices(this.fit.points, 25);
    return mean(blocks.flatMap((block) => [...this.precisionsIn(block)[sweep]]).filter(Boolean)) ** -0.5;
  }

  /** One sweep at one point, where the columns have these values. The result is valid until the next call. */
  evaluate(sweep: number, point: number, values: Float64Array): Jacobian {
    const { jacobian, indices, gains, values: own } = this.parts[sweep];
    for (let k = 0; k < own.length; k++) own[k] = values[indices[k]] * gains[k];
    jacobian.evaluate(this.sweeps[sweep], point, own);
    return jacobian;
  }

  /** The columns' values at any point, with the shared terms held. `used` says which sweeps they were fitted to. */
  solveAt(point: number): { values: Float64Array; used: boolean[] } {
    const { states } = this.bench;
    for (;;) {
      const { values, residuals } = this.fit.solveAt(point);
      let first = 0;
      const excess = this.sweeps.map(({ powers }, sweep) => {
        let count = 0;
        for (let i = point * states; i < (point + 1) * states; i++) if (powers.weight[i] > 0) count++;
        if (count === 0 || this.skipped.has(sweep)) return -1;
        const own = residuals.subarray(first, (first += count));
        return inner(own, own) / (DISTURBED * count + 20);
      });
      const worst = excess.indexOf(Math.max(...excess));
      if (!(excess[worst] > 1)) return (this.skipped.clear(), { values, used: excess.map((each) => each >= 0) });
      this.skipped.add(worst);
    }
  }

  private partsOf(wanted: ReadonlySet<number>): SweepColumns[] {
    return this.sweeps.map((_, sweep) => {
      const gainOf = (index: number): number => this.columns[index].gains?.[sweep] ?? 1;
      const own = [...wanted].filter(gainOf);
      const jacobian = new Jacobian(
        own.map((index) => this.columns[index].column),
        this.bench.states,
      );
      return { jacobian, indices: own, gains: Float64Array.from(own, gainOf), values: new Float64Array(own.length) };
    });
  }

  private observer(columns: readonly number[], present: ReadonlySet<number>): Observer {
    const wanted = new Set([...present, ...columns]);
    const bySweep = this.partsOf(wanted);
    if (wanted.size === present.size) this.parts = bySweep;
    const { states } = this.bench;
    const actsIn = (index: number, state: number): boolean => (this.columns[index].column.state ?? state) === state;
    const parts = bySweep.map((part) => {
      const places = new Map(part.indices.map((index, k) => [index, k]));
      const asked = [...columns.keys()].filter((at) => places.has(columns[at]));
      const small = [...part.indices.keys()].filter((k) => this.columns[part.indices[k]].isFirstOrder);
      // By state, as places in the sweep's own Jacobian: the columns asked for, with their indices; and the first-order ones.
      const byState = Array.from({ length: states }, (_, state) => {
        const own = asked.filter((at) => actsIn(columns[at], state));
        return {
          indices: Int32Array.from(own, (at) => at + 1),
          places: Int32Array.from(own, (at) => places.get(columns[at])!),
          small: Int32Array.from(small.filter((k) => actsIn(part.indices[k], state))),
        };
      });
      return { ...part, byState, exact: Float64Array.from(part.gains, (gain, k) => (small.includes(k) ? 0 : gain)) };
    });
    return (point, all, into) => {
      for (let sweep = 0; sweep < parts.length; sweep++) {
        if (this.skipped.size > 0 && this.skipped.has(sweep)) continue;
        const { jacobian, indices: own, gains, exact, values, byState } = parts[sweep];
        for (let k = 0; k < values.length; k++) values[k] = all[own[k]] * exact[k];
        jacobian.evaluate(this.sweeps[sweep], point, values);
        const { power, weight } = this.sweeps[sweep].powers;
        for (let state = 0, i = point * states; state < states; state++, i++) {
          if (!(weight[i] > 0)) continue;
          const { indices, places, small } = byState[state];
          let residual = weight[i] * power[i] - jacobian.reading.value[state];
          for (let k = 0; k < small.length; k++)
            residual -= all[own[small[k]]] * gains[small[k]] * jacobian.derivative(small[k], state);
          const at = into.reserve(residual, indices);
          for (let k = 0; k < places.length; k++)
            into.values[at + k] = gains[places[k]] * jacobian.derivative(places[k], state);
        }
      }
    };
  }
}
