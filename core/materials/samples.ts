// Samples for the simulated bench, sized for X band. Each has its true layers, and what a user would say of it.
import { type Trace, traceOf } from "../network/trace.ts";
import { type Guide, phaseConstant } from "../network/waveguide.ts";
import { rounded } from "../units.ts";
import { modelsOf } from "./fixtures.ts";
import { dispersiveSlab, FIXED_SHAPE } from "./laws.ts";
import { airSlab, type MaterialFixture, parseBacking, slabOf } from "./stack.ts";

interface Design {
  title: string;
  fixture: MaterialFixture;
  millimetres: number;
  permittivity: number;
  lossTangent: number;
  backing: "short" | "match" | "air";
  shim?: number;
  /** The sample has a Debye relaxation at the middle of the band, and the values above are those there. */
  relaxes?: boolean;
  sought: "thickness" | "permittivity" | "both";
}

// prettier-ignore
const DESIGNS = {
  sheet: { title: "Acrylic on metal", fixture: "probe", millimetres: 3, permittivity: 2.6, lossTangent: 0.008, backing: "short", sought: "both" },
  coating: { title: "A coating on metal", fixture: "probe", millimetres: 1.2, permittivity: 3.2, lossTangent: 0.03, backing: "short", sought: "thickness" },
  pane: { title: "Glass in air", fixture: "probe", millimetres: 6, permittivity: 6.4, lossTangent: 0.02, backing: "air", sought: "permittivity" },
  block: { title: "PTFE before a shim", fixture: "filled", millimetres: 10, permittivity: 2.05, lossTangent: 0.0003, backing: "short", shim: 5, sought: "permittivity" },
  film: { title: "Thin FR4 against a short", fixture: "filled", millimetres: 0.8, permittivity: 4.4, lossTangent: 0.02, backing: "short", sought: "permittivity" },
  shimmed: { title: "The same FR4 before a shim", fixture: "filled", millimetres: 0.8, permittivity: 4.4, lossTangent: 0.02, backing: "short", shim: 8, sought: "permittivity" },
  liquid: { title: "A polar liquid", fixture: "filled", millimetres: 3, permittivity: 7, lossTangent: 0.4, backing: "short", relaxes: true, sought: "permittivity" },
} satisfies Record<string, Design>;

export type SampleName = keyof typeof DESIGNS;

export const SAMPLES: Record<SampleName, Design> = DESIGNS;
export const SAMPLE_NAMES = Object.keys(DESIGNS) as SampleName[];

/** β in WR-90 at 10.3 GHz, in rad/m. */
const X_BAND_BETA = 166.5;

/** The sample scaled to this guide and band: its Γ, and its description for a fit. */
export function simulatedSample(name: SampleName, guide: Guide, frequencies: Float64Array) {
  const { fixture, millimetres, permittivity, lossTangent, shim, sought, ...design } = SAMPLES[name];
  const lengthScale = X_BAND_BETA / phaseConstant(guide, frequencies[frequencies.length >> 1]);
  const scaled = (length: number): number => rounded(length * lengthScale, 2);
  const backing = shim ? `shim:${scaled(shim)}mm` : design.backing;
  const behind = parseBacking(backing);
  const values = { thickness: scaled(millimetres) * 1e-3, permittivity, lossTangent };
  const slabAt = design.relaxes
    ? dispersiveSlab(values, { ...FIXED_SHAPE, conduction: 0 }, frequencies[frequencies.length >> 1])
    : () => slabOf(values);
  const { exact } = modelsOf(fixture, guide, behind.kind);
  const gamma: Trace = traceOf(frequencies, (hertz) =>
    exact([slabAt(hertz), ...(shim ? [airSlab(behind.shim)] : [])], hertz, frequencies.at(-1)!),
  );
  const layer = {
    thickness: sought === "permittivity" ? `${scaled(millimetres)}mm` : "fit",
    permittivity: sought === "thickness" ? `${permittivity}-${rounded(permittivity * lossTangent, 2)}j` : "fit",
  };
  return {
    gamma,
    title: `${design.title}, ${scaled(millimetres)} mm of ${permittivity}`,
    description: { fixture, layers: [layer], backing },
  };
}
