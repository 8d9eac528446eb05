// What the simulated probe is scanned over. Lengths are in mm for X band, and scale with the band's shortest wavelength.
import { modelsOf } from "../../core/materials/fixtures.ts";
import { slabOf } from "../../core/materials/stack.ts";
import { add, type Complex, polar, scale, ZERO } from "../../core/math/complex.ts";
import { parseGuide } from "../../core/network/waveguide.ts";
import { type PresetName, PRESETS } from "../../core/presets.ts";
import { rounded, SPEED_OF_LIGHT } from "../../core/units.ts";

export const PANEL_NAMES = ["defects", "coating"] as const;
export type PanelName = (typeof PANEL_NAMES)[number];

/** The probe's Γ at this position, in metres. */
export type PanelReflection = (x: number, y: number, hertz: number) => Complex;

const AREA = { from: { x: 12, y: 12 }, to: { x: 102, y: 78 } };

const COMPOSITE = { standoff: 20, permittivity: 2.2, lossTangent: 0.01, depth: 50 };
/** `magnitude` is a defect's contribution to Γ when the probe is straight above it. */
const DEFECTS = [
  { x: 35, y: 31, depth: 12, magnitude: 0.04 },
  { x: 79, y: 37, depth: 24, magnitude: 0.03 },
  { x: 53, y: 61, depth: 36, magnitude: 0.025 },
];

/** The coating thickens a little along X, and is thin in one patch. */
const COATING = { thickness: 1.2, slope: 0.001, permittivity: 3.2, lossTangent: 0.03 };
const PATCH = { x: 72, y: 54, radius: 14, thinner: 0.5 };
/** The thicknesses at which Γ is worked out. Between them it is interpolated. */
const NODES = [0.65, 0.85, 1.1, 1.35, 1.5];

/** The scale of this preset's panel: metres for each millimetre of the X-band panel. */
export const panelUnit = (preset: PresetName): number =>
  rounded(PRESETS["x-band"].sweep.stopHz / PRESETS[preset].sweep.stopHz, 2) / 1e3;

/** This preset's panels, in metres: the area to scan, the geometry that a user would enter, and the true features. */
export function panelFacts(preset: PresetName) {
  const unit = panelUnit(preset);
  const length = (mm: number): number => rounded(mm * unit, 9);
  const point = ({ x, y }: { x: number; y: number }) => ({ x: length(x), y: length(y) });
  const { standoff, permittivity, depth } = COMPOSITE;
  return {
    area: { from: point(AREA.from), to: point(AREA.to) },
    geometry: { standoff: length(standoff), permittivity, depth: length(depth) },
    defects: DEFECTS.map((defect) => ({ ...point(defect), depth: length(defect.depth) })),
    coating: {
      permittivity: `${COATING.permittivity}-${rounded(COATING.permittivity * COATING.lossTangent, 3)}j`,
      geometry: { standoff: 0, permittivity: COATING.permittivity, depth: length(NODES.at(-1)!) },
      thicknessAt: (x: number, y: number) => unit * thicknessAt(x / unit, y / unit),
    },
  };
}

export function panelOf(name: PanelName, preset: PresetName): PanelReflection {
  const unit = panelUnit(preset);
  if (name === "coating") return coatedPanel(preset, unit);
  return (x, y, hertz) => compositePanel(x / unit, y / unit, ((2 * Math.PI * hertz) / SPEED_OF_LIGHT) * unit);
}

/** A single-scattering ray model: the probe's mismatch, the surface's echo, and each defect's. `k` is in rad/mm. */
function compositePanel(x: number, y: number, k: number): Complex {
  const { standoff, permittivity, lossTangent } = COMPOSITE;
  const index = Math.sqrt(permittivity);
  const mismatch = polar(0.18, -1.1 - 6 * k);
  // The surface returns about a third of its Fresnel reflection to the probe.
  const surface = polar((0.35 * (1 - index)) / (1 + index), -2 * k * standoff);
  const echoes = DEFECTS.map(({ depth, magnitude, ...position }) => {
    const { inAir, inside } = rayTo(Math.hypot(x - position.x, y - position.y), depth, index);
    const beam = (standoff / inAir) ** 2;
    const spreading = ((standoff + depth / index) / (inAir + inside / index)) ** 2;
    const loss = Math.exp(-k * index * lossTangent * (inside - depth));
    return polar(magnitude * beam * spreading * loss, -2 * k * (inAir + index * inside));
  });
  return [mismatch, surface, ...echoes].reduce(add, ZERO);
}

/** The lengths of the ray that obeys Snell's law, found by bisection on where it meets the surface. */
function rayTo(offset: number, depth: number, index: number): { inAir: number; inside: number } {
  const { standoff } = COMPOSITE;
  let [low, high] = [0, offset];
  for (let step = 0; step < 30; step++) {
    const middle = (low + high) / 2;
    const rest = offset - middle;
    if (middle / Math.hypot(middle, standoff) < (index * rest) / Math.hypot(rest, depth)) low = middle;
    else high = middle;
  }
  return { inAir: Math.hypot(low, standoff), inside: Math.hypot(offset - low, depth) };
}

function thicknessAt(x: number, y: number): number {
  const thinning = PATCH.thinner * Math.exp(-((Math.hypot(x - PATCH.x, y - PATCH.y) / PATCH.radius) ** 4));
  return COATING.thickness + COATING.slope * x - thinning;
}

/** A flanged guide that slides on the coating, and sees only the thickness under its centre. */
function coatedPanel(preset: PresetName, unit: number): PanelReflection {
  const { guide, sweep } = PRESETS[preset];
  // A coaxial bench has no flange, so the coating is modelled as a filled section of line.
  const { exact } = modelsOf(guide === "tem" ? "filled" : "probe", parseGuide(guide), "short");
  const known = new Map<number, Complex[]>();
  return (x, y, hertz) => {
    const gammaOf = (mm: number): Complex => exact([slabOf({ ...COATING, thickness: mm * unit })], hertz, sweep.stopHz);
    if (!known.has(hertz)) known.set(hertz, NODES.map(gammaOf));
    const thickness = thicknessAt(x / unit, y / unit);
    const lagrange = (node: number): number =>
      NODES.reduce((weight, other) => (other === node ? weight : (weight * (thickness - other)) / (node - other)), 1);
    return known.get(hertz)!.reduce((sum, gamma, i) => add(sum, scale(gamma, lagrange(NODES[i]))), ZERO);
  };
}
