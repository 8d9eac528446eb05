// Γ of layers that fill a line, or that a flanged guide is pressed on.
import { apertureOf, ORDERS } from "../aperture/layered.ts";
import { reflectionOf } from "../aperture/modes.ts";
import { complex, type Complex, div, ONE } from "../math/complex.ts";
import { propagateFields, type Slab, startAtMetal } from "../network/layers.ts";
import type { Guide, RectangularGuide } from "../network/waveguide.ts";
import { openGuideReflection } from "../standards/open-guide.ts";
import { SPEED_OF_LIGHT } from "../units.ts";
import type { Backing, MaterialFixture } from "./stack.ts";

/** `topHz` is the top of the sweep. */
export type FixtureModel = (slabs: readonly Slab[], hertz: number, topHz: number) => Complex;

/**
 * `rough` is a faster approximation of `exact`, good enough for the search and for the Jacobian. Neither includes a
 * shim: the caller adds that as a slab of air.
 */
export function modelsOf(
  fixture: MaterialFixture,
  guide: Guide,
  backing: Backing["kind"],
): { exact: FixtureModel; rough: FixtureModel } {
  if (fixture === "filled") {
    const exact = filled(guide, backing);
    return { exact, rough: exact };
  }
  const [exact, rough] = [ORDERS.layers, ORDERS.rough].map((orders) =>
    probe(guide as RectangularGuide, backing, orders),
  );
  return { exact, rough };
}

const wavenumber = (hertz: number): number => (2 * Math.PI * hertz) / SPEED_OF_LIGHT;

function filled(guide: Guide, backing: Backing["kind"]): FixtureModel {
  const cutoff = guide.kind === "tem" ? 0 : (Math.PI / guide.width) ** 2;
  const openEnd = guide.kind === "tem" ? () => ONE : backing === "air" ? openGuideReflection(guide) : undefined;
  const f = new Float64Array(8);
  return (slabs, hertz) => {
    const k = wavenumber(hertz);
    const beta = Math.sqrt(k * k - cutoff);
    if (backing === "short") startAtMetal(f);
    else {
      const { re, im } = backing === "air" ? openEnd!(hertz) : complex(0);
      f[0] = 1 + re;
      f[1] = im;
      f[2] = beta * (1 - re);
      f[3] = -beta * im;
    }
    propagateFields(f, slabs, k, cutoff, 0, false);
    return div(complex(beta * f[0] - f[2], beta * f[1] - f[3]), complex(beta * f[0] + f[2], beta * f[1] + f[3]));
  };
}

/** A match behind a probe's sample is an absorber, which is the same as air. */
function probe(
  { width, height }: RectangularGuide,
  backing: Backing["kind"],
  orders: typeof ORDERS.rough,
): FixtureModel {
  const aperture = apertureOf(height / width, orders);
  return (slabs, hertz, topHz) => {
    const scaled = slabs.map(({ thickness, permittivity, permeability }) => ({
      thickness: thickness / width,
      permittivity,
      permeability,
    }));
    const k = wavenumber(hertz) * width;
    return reflectionOf(aperture(scaled, backing === "short", k, wavenumber(topHz) * width), k);
  };
}
