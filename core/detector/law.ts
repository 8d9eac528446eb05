import { InputError, type Warn } from "../errors.ts";
import { DB_PER_LN_POWER, dbmToWatts } from "../units.ts";
import { channelReadings, type Readings, type ReadingUnit } from "./readings.ts";
import { type DetectorTable, type DetectorResponse, tableResponses } from "./table.ts";

/** How volts become relative power. */
export type DetectorLaw =
  /** V ∝ P, of either polarity. */
  | { kind: "square" }
  /** V = voltsPerDb·(P in dBm − interceptDbm). */
  | { kind: "log"; voltsPerDb: number; interceptDbm: number }
  | { kind: "table"; table: DetectorTable };

/** Readings as relative power, laid out as `[point][state]`. */
export interface Powers {
  states: number;
  channels?: number;
  power: Float64Array;
  /**
   * Turns an error in power into one in `noiseUnit`, where the noise is even: |dV/dP| for a detector read in volts,
   * d(dB)/dP for an instrument that reads power. 0 where the reading is missing.
   */
  weight: Float64Array;
  noiseUnit: "V" | "dB";
  /** Whether the readings go as the logarithm of power. */
  evenInDb?: boolean;
  /** Per point: 1 where a reading lies outside the detector table. */
  outsideTable: Uint8Array;
  /** The reference detector's power at each reading. `power` has been divided by it. */
  sourceLevel?: Float64Array;
  /** Where a learned law has been taken out: d ln(the nominal power) / d ln(the true one). */
  lawSlope?: Float64Array;
  /** Where the noise is not even: the factor that this has brought to each weight. */
  precision?: Float64Array;
}

/** How readings become power. `square` is only assumed, and `power` is an instrument that reads power itself. */
export const DETECTOR_KINDS = ["table", "square", "log", "power"] as const;
export type DetectorKind = (typeof DETECTOR_KINDS)[number];

export const isEvenInDb = (kind: DetectorKind): boolean => kind === "log" || kind === "power";

export function detectorKind(law: DetectorLaw | undefined, unit: ReadingUnit): DetectorKind {
  return unit === "V" ? (law?.kind ?? "square") : "power";
}

export class OppositePolarity extends InputError {
  constructor() {
    super(
      "the readings have the opposite sign to the detector table: either no RF reaches the detector, or it is reversed; " +
        "check that the source is on, then the detector's leads and the table",
    );
  }
}

/** A law made ready for one frequency grid. `first` is the point of that grid at which the readings begin. */
export type Linearizer = (readings: Readings, first?: number) => Powers;

export function linearizer(
  law: DetectorLaw | undefined,
  unit: ReadingUnit,
  frequencies: Float64Array,
  warn: Warn,
): Linearizer {
  if (unit !== "V" && law) warn(`readings in ${unit} are power already, so the detector law was not used`);
  if (unit === "V" && !law) warn("readings in volts with no detector law were taken as square law");
  const table = unit === "V" && law?.kind === "table" ? law.table : undefined;
  const byChannel =
    table && [table, ...(table.channels ?? [])].map((own) => tableResponses(own ?? table, frequencies, warn));
  const referenceTable = law?.kind === "table" && law.table.reference;
  const ofReference = referenceTable ? tableResponses(referenceTable, frequencies, warn) : undefined;

  return (readings, first = 0) => {
    const { channels, reference } = readings;
    if ((readings.unit === "V") !== (unit === "V")) {
      throw new InputError(
        `readings in ${readings.unit} and in ${unit} cannot be mixed; take them all with one detector`,
      );
    }
    const responses = (own: Readings, tabled: DetectorResponse[] | undefined): Responses => {
      if (tabled && own.unit === "V") return (point) => tabled[first + point];
      const fixed = fixedResponse(law, own);
      return () => fixed;
    };
    // A file need not say that it has channels, where the table does.
    const count = channels ?? byChannel?.length ?? 1;
    if (byChannel && (readings.states % count !== 0 || byChannel.length > count))
      throw new InputError(`the detector table is of ${byChannel.length} channels, and these readings are not`);
    const each = Array.from({ length: count }, (_, channel) => {
      const own = count > 1 ? channelReadings({ ...readings, channels: count }, channel) : readings;
      return { own, at: responses(own, byChannel?.[channel] ?? byChannel?.[0]) };
    });
    if (table && each.every(({ own, at }) => isReversed(own, at(0)))) throw new OppositePolarity();
    const powers = {
      ...convert(readings, (point, state) => each[state % count].at(point)),
      channels,
      evenInDb: isEvenInDb(detectorKind(law, unit)),
    };
    return reference ? overReference(powers, convert(reference, responses(reference, ofReference))) : powers;
  };
}

type Responses = (point: number) => DetectorResponse;

/** A reading whose reference is missing, or shows no power, is missing too. */
function overReference(powers: Powers, reference: Powers): Powers {
  const { power, weight, states } = powers;
  const sourceLevel = power.map((_, i) => reference.power[Math.floor((i * reference.states) / states)]);
  sourceLevel.forEach((level, i) => {
    power[i] = level > 0 ? power[i] / level : 0;
    weight[i] = level > 0 ? weight[i] * level : 0;
  });
  reference.outsideTable.forEach((outside, point) => (powers.outsideTable[point] |= outside));
  return { ...powers, sourceLevel };
}

function fixedResponse(law: DetectorLaw | undefined, readings: Readings): DetectorResponse {
  const evenInDb = (power: number, unitsPerDb = 1): ReturnType<DetectorResponse> => ({
    power,
    sensitivity: (Math.abs(unitsPerDb) * DB_PER_LN_POWER) / power,
    outside: false,
  });
  if (readings.unit === "W") return (watts) => evenInDb(watts);
  if (readings.unit !== "V") return (dbm) => evenInDb(dbmToWatts(dbm));
  if (law?.kind === "log")
    return (volts) => evenInDb(dbmToWatts(volts / law.voltsPerDb + law.interceptDbm), law.voltsPerDb);
  const polarity = polarityOf(readings);
  return (volts) => ({ power: volts * polarity, sensitivity: 1, outside: false });
}

/** The sign that most readings have. */
function polarityOf({ values }: Readings): number {
  return values.reduce((votes, value) => votes + (Math.sign(value) || 0), 0) < 0 ? -1 : 1;
}

function isReversed({ values }: Readings, response: DetectorResponse): boolean {
  return values.some(Number.isFinite) && values.every((volts) => !Number.isFinite(volts) || response(volts).power < 0);
}

function convert(
  { frequencies, states, unit, values }: Readings,
  responseAt: (point: number, state: number) => DetectorResponse,
): Powers {
  const power = new Float64Array(values.length);
  const weight = new Float64Array(values.length);
  const outsideTable = new Uint8Array(frequencies.length);
  for (let point = 0; point < frequencies.length; point++) {
    for (let i = point * states; i < (point + 1) * states; i++) {
      if (Number.isNaN(values[i])) continue;
      const seen = responseAt(point, i - point * states)(values[i]);
      if (seen.outside) outsideTable[point] = 1;
      if (!(Number.isFinite(seen.power) && seen.sensitivity > 0 && seen.sensitivity < Infinity)) continue;
      power[i] = seen.power;
      weight[i] = seen.sensitivity;
    }
  }
  return { states, power, weight, noiseUnit: unit === "V" ? "V" : "dB", outsideTable };
}
