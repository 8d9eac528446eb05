// Trace formulas. Import this file lazily: mathjs is large. A formula is refused unless it is made only of numbers, the
// names below, arithmetic and the listed functions, each of which takes a fixed time on one complex number.
import * as mathjs from "mathjs";
import { InputError, messageOf, quoted } from "../errors.ts";
import { absSquared, add, complex, type Complex, ONE, scale, sub, ZERO } from "../math/complex.ts";
import { sum } from "../math/statistics.ts";
import { traceOf, valueAt } from "../network/trace.ts";
import { phaseConstant } from "../network/waveguide.ts";
import { MOST } from "./display.ts";
import type { Formula } from "./scene.ts";
import { propagateErrors } from "./uncertainty.ts";

const math = mathjs.create({
  ...mathjs.parseDependencies,
  ...mathjs.complexDependencies,
  ...mathjs.addDependencies,
  ...mathjs.subtractDependencies,
  ...mathjs.multiplyDependencies,
  ...mathjs.divideDependencies,
  ...mathjs.powDependencies,
  ...mathjs.unaryMinusDependencies,
  ...mathjs.unaryPlusDependencies,
  ...mathjs.absDependencies,
  ...mathjs.argDependencies,
  ...mathjs.conjDependencies,
  ...mathjs.reDependencies,
  ...mathjs.imDependencies,
  ...mathjs.sqrtDependencies,
  ...mathjs.expDependencies,
  ...mathjs.logDependencies,
  ...mathjs.log10Dependencies,
  ...mathjs.sinDependencies,
  ...mathjs.cosDependencies,
  ...mathjs.tanDependencies,
  ...mathjs.tanhDependencies,
});

const OPERATORS = ["add", "subtract", "multiply", "divide", "pow", "unaryMinus", "unaryPlus"];
const FUNCTIONS = ["abs", "arg", "conj", "re", "im", "sqrt", "exp", "log", "log10", "sin", "cos", "tan", "tanh"];
const CONSTANTS = { pi: Math.PI, e: Math.E, i: math.complex(0, 1), j: math.complex(0, 1) };
const VARIABLES = ["S11", "f", "beta"];
/** The finite-difference step in Γ, for the derivatives that propagate uncertainty. */
const STEP = 1e-7;

/** `number` counts from 1. `symbols` name the available memory traces, such as `M1`. */
export function compileFormula(text: string, number: number, symbols: readonly string[]): Formula {
  if (text.length > MOST.formulaLength) throw new InputError(`a formula has at most ${MOST.formulaLength} characters`);
  let tree: mathjs.MathNode;
  try {
    tree = math.parse(text);
  } catch (error) {
    throw new InputError(`${quoted(text)} is not a formula (${messageOf(error)}); write it like S11 - M1`);
  }
  check(tree, [...VARIABLES, ...symbols, ...Object.keys(CONSTANTS)]);
  const code = tree.compile();

  return {
    name: `F${number} ${text}`,
    evaluate(measured, overlays, guide) {
      const scope = new Map<string, unknown>(Object.entries(CONSTANTS));
      const traces = [["S11", measured] as const, ...overlays].filter(([symbol]) => text.includes(symbol));
      const { frequencies } = measured;
      /** The formula's value, with `step` added to the trace whose symbol is `moved`. */
      const valueOf = (point: number, moved?: string, step = ZERO): Complex => {
        if (traces.some(([, { re }]) => Number.isNaN(re[point]))) return complex(NaN, NaN);
        for (const [symbol, trace] of traces) {
          const { re, im } = add(valueAt(trace, point), symbol === moved ? step : ZERO);
          scope.set(symbol, math.complex(re, im));
        }
        scope.set("f", frequencies[point]).set("beta", phaseConstant(guide, frequencies[point]));
        const value = code.evaluate(scope) as number | mathjs.Complex;
        const result = typeof value === "number" ? complex(value) : value;
        return Number.isFinite(result.re + result.im) ? result : complex(NaN, NaN);
      };
      const result = traceOf(frequencies, (_, point) => valueOf(point));
      // The traces' errors are taken as independent. A finite difference may cross a branch cut in one direction, so
      // the smaller of the forward and backward differences is used.
      const errors = traces.flatMap(([symbol, trace]) => {
        const derivative = (point: number, direction: Complex): Complex =>
          [STEP, -STEP]
            .map((step) => scale(sub(valueOf(point, symbol, scale(direction, step)), valueAt(result, point)), 1 / step))
            .reduce((a, b) => (absSquared(b) < absSquared(a) ? b : a));
        const jacobians = () =>
          Array.from(frequencies, (_, at) => [derivative(at, ONE), derivative(at, complex(0, 1))] as const);
        return trace.covariance ? [propagateErrors(trace, jacobians())] : [];
      });
      return {
        ...result,
        quality: Uint8Array.from(frequencies, (_, at) =>
          Math.max(0, ...traces.map(([, { quality }]) => quality?.[at] ?? 0)),
        ),
        covariance: errors[0]?.covariance!.map((_, i) => sum(errors.map(({ covariance }) => covariance![i]))),
        shared: errors.find(({ shared }) => shared)?.shared,
      };
    },
  };
}

function check(node: mathjs.MathNode, names: readonly string[]): void {
  if (mathjs.isConstantNode(node) && typeof node.value === "number") return;
  if (mathjs.isParenthesisNode(node)) return check(node.content, names);
  if (mathjs.isSymbolNode(node)) {
    if (names.includes(node.name)) return;
    throw new InputError(`${quoted(node.name)} is not known; use ${names.join(", ")}`);
  }
  if (mathjs.isOperatorNode(node) && OPERATORS.includes(node.fn)) return node.args.forEach((arg) => check(arg, names));
  if (mathjs.isFunctionNode(node) && mathjs.isSymbolNode(node.fn) && FUNCTIONS.includes(node.fn.name)) {
    if (node.args.length === 1) return check(node.args[0], names);
    throw new InputError(`${node.fn.name} takes one value`);
  }
  throw new InputError(`a formula can hold only numbers, traces, + - * / ^ and ${FUNCTIONS.join(", ")}`);
}
