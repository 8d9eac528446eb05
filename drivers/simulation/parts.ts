// The simulated bench's parts, each with its own mismatch and delay:
//
//   P1 ─ isolator ─ coupler ─ phase shifter ─ P2
//                      └─ isolator ─ P3
//
// Each further channel is such a probe at another place on the line.
import { type Complex, mul, polar } from "../../core/math/complex.ts";
import type { ComplexMatrix } from "../../core/math/complex-matrix.ts";
import { parseGuide, phaseConstant } from "../../core/network/waveguide.ts";
import { type PresetName, PRESETS } from "../../core/presets.ts";
import { DEGREE } from "../../core/units.ts";
import { extend } from "./junction.ts";
import { distantMatches, LIVED_IN, portResiduals } from "./lived-in.ts";

interface Design {
  /** Scales every length of guide. */
  lengthScale: number;
  /** One way, at the bottom and the top of the band. */
  shiftDeg: [number, number];
  /** One way, in the first and the last state; `lossTiltDb` is added by the top of the band. */
  lossDb: [number, number];
  lossTiltDb: number;
  couplingDb: number;
  /** The shifter's phase against its control, both as fractions of their range. The default is a varactor's curve. */
  curve?(setting: number): number;
}

/** A varactor's phase flattens towards the top of its range. */
const varactor = (setting: number): number => setting * (1.2 - 0.2 * setting);
/** A vane does little until it is well into the field, and little more once it is across. */
const vane = (setting: number): number => 0.5 + (0.5 * Math.tanh(5 * (setting - 0.5))) / Math.tanh(2.5);

/**
 * For each channel's probe: the phase in degrees and the extra loss in dB of the wave that returns from the device. The
 * fourth probe almost rejects that wave.
 */
// prettier-ignore
const PROBES = [[0, 0], [118, 0.6], [243, -0.4], [40, 24], [60, 0.3], [180, 0.8], [300, 0], [150, 3]];

/** The W-band bench's multiplier, and the harmonic mixer before an analyzer there. Levels are in dBm. */
export const MULTIPLIER = { leastDrive: 7, ceiling: 13, output: 6, rippleDb: 1.5, jitterDb: 0.01 };
export const MIXER = { harmonic: 8, leastDrive: 10, lossDb: 20 };
/**
 * The attenuator's setting for measurements behind a multiplier. It leaves room to measure the detector's law at higher
 * levels than a sweep's.
 */
const RESTING_DB = 6;

/** The level at the bench for a generator's level, with the attenuator at its setting for measurements. */
export function sourceDbm(preset: PresetName, hertz: number, generatorDbm: number): number {
  if (!PRESETS[preset].maps?.source) return generatorDbm + 0.4 * Math.sin(hertz / 0.45e9);
  const { leastDrive, output, rippleDb } = MULTIPLIER;
  return output - RESTING_DB - 4 * Math.max(0, leastDrive - generatorDbm) + rippleDb * Math.sin(hertz / 2.3e9);
}

const DESIGNS: Record<PresetName, Design> = {
  "x-band": { lengthScale: 1, shiftDeg: [90, 120], lossDb: [6, 8], lossTiltDb: 1, couplingDb: 20 },
  "ka-band": { lengthScale: 0.31, shiftDeg: [78, 28], lossDb: [2, 8], lossTiltDb: 2, couplingDb: 14 },
  uhf: { lengthScale: 10, shiftDeg: [140, 180], lossDb: [2, 3], lossTiltDb: 0.5, couplingDb: 20 },
  "w-band": { lengthScale: 0.111, shiftDeg: [135, 175], lossDb: [3, 4], lossTiltDb: 0.5, couplingDb: 20, curve: vane },
  "six-port": { lengthScale: 4, shiftDeg: [0, 0], lossDb: [2, 2], lossTiltDb: 0.3, couplingDb: 20 },
};

/** How a bench deviates from its design at one instant. */
interface BenchDeviations {
  /** Leaves the isolators out, so that the source and the detector reflect into the bench. */
  noIsolators?: boolean;
  /** Metres of guide that the wave returning from the device seems to skip. */
  lineLength?: number;
  /** Added to the shifter's one-way phase. */
  shiftErrorDeg?: number;
  livedIn?: boolean;
}

export const controlRange = (preset: PresetName): number =>
  PRESETS[preset].states.at(-1)! - PRESETS[preset].states[0] || 1;

/** The 3-port between source, device and detector. `control` is the shifter's control value, and `channel` counts from 0. */
export function systemMatrix(
  preset: PresetName,
  hertz: number,
  control: number,
  deviations: BenchDeviations = {},
  channel = 0,
): ComplexMatrix {
  const { guide, sweep, states } = PRESETS[preset];
  const design = DESIGNS[preset];
  const beta = phaseConstant(parseGuide(guide), hertz);
  /** A wave that has lost `db` and run along `millimetres` of guide. */
  const path = (db: number, millimetres: number, degrees = 0): Complex =>
    polar(10 ** (-db / 20), degrees * DEGREE - beta * millimetres * 1e-3 * design.lengthScale);
  const between = ([from, to]: [number, number], fraction: number): number => from + (to - from) * fraction;

  const inBand = Math.min(1.2, Math.max(-0.2, (hertz - sweep.startHz) / (sweep.stopHz - sweep.startHz)));
  const setting = Math.min(1.6, Math.max(-0.6, (control - states[0]) / controlRange(preset)));
  const warm = deviations.livedIn ? 1 : 0;
  const error = (deviations.shiftErrorDeg ?? 0) + warm * (LIVED_IN.warmDeg + LIVED_IN.warmRangeDeg * setting);
  const shift = between(design.shiftDeg, inBand) * (design.curve ?? varactor)(setting) + error;
  const through = path(
    between(design.lossDb, setting) + design.lossTiltDb * inBand + warm * LIVED_IN.warmLossDb,
    38,
    -shift,
  );
  const shifter = [
    [path(23 - 2 * setting, 46, 40 - 0.8 * shift), through],
    [through, path(24 - 3 * setting, 18, -110 - shift)],
  ];

  // The probe sees both directions alike, which is what makes it see the standing wave.
  const [line, fromSource, fromDevice] = [
    path(0.25, 40),
    path(design.couplingDb, 32, 90),
    path(design.couplingDb + PROBES[channel][1], 32, 90 + PROBES[channel][0] * (0.93 + 0.14 * inBand)),
  ];
  const coupler = [
    [path(32, 40, 20), line, fromSource],
    [line, path(31, 40, -75), fromDevice],
    [fromSource, fromDevice, path(22, 24, 130)],
  ];
  const [pass, leak] = [path(0.4, 25), path(30, 25, 60)];
  const [outerMatch, innerMatch] = [path(28, 9, 15), path(30, 12, -50)];
  const lineError = polar(1, beta * (deviations.lineLength ?? 0));

  let system = extend(coupler, 1, shifter);
  for (const to of [0, 2]) system[to][1] = mul(system[to][1], lineError);
  if (deviations.livedIn) system = extend(system, 1, portResiduals(hertz * design.lengthScale * 1e-9));
  if (deviations.noIsolators) return system;
  system = extend(system, 0, [
    [outerMatch, leak],
    [pass, innerMatch],
  ]);
  return extend(system, 2, [
    [outerMatch, pass],
    [leak, innerMatch],
  ]);
}

/** The reflections of the source and the detector themselves, which the isolators hide. */
export function instrumentMatches(
  preset: PresetName,
  hertz: number,
  { noIsolators, livedIn }: BenchDeviations,
): { source: Complex; detector: Complex } {
  if (livedIn && !noIsolators) return distantMatches(hertz * DESIGNS[preset].lengthScale * 1e-9);
  const factor = noIsolators ? 1 : 0.05;
  return {
    source: polar(0.25 * factor, 1 - 2 * Math.PI * hertz * 0.4e-9),
    detector: polar(0.2 * factor, -2 - 2 * Math.PI * hertz * 0.25e-9),
  };
}

/** A channel from 0, or the reference detector. */
export type DiodeId = number | "reference";

/**
 * A negative Schottky diode: square law, bending towards linear as the power rises. Each diode is a little different.
 */
export function diodeVolts(watts: number, hertz: number, knee = 1, diode: DiodeId = 0): number {
  const variant = diode === "reference" ? -1 : diode;
  const voltsPerWatt =
    430 * (1 + 0.04 * Math.sin(hertz / (hertz > 50e9 ? 4e9 : 0.7e9) + variant)) * (1 + 0.2 * Math.sin(2 * variant));
  return (-voltsPerWatt * watts) / Math.sqrt(1 + watts / (120e-6 * knee * (1 + 0.3 * Math.sin(5 * variant))));
}
