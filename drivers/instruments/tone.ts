// A spectrum analyzer as a power detector: it finds the source's tone, and reads its level in zero span.
import { fitFrequencyError } from "../../core/detector/frequency-error.ts";
import { mean } from "../../core/math/statistics.ts";
import { dbmToWatts, formatFrequency, wattsToDbm } from "../../core/units.ts";
import type { Detector } from "../roles.ts";
import type { MessageSession } from "./message-session.ts";
import type { MessageLink, RoleContext } from "./driver.ts";
import { choice, quantity } from "./fields.ts";
import { ExchangeFault } from "./link.ts";

/** In Hz. */
interface SearchSpan {
  span: number;
  rbw: number;
  /**
   * Search on the scale that the level is read on. On a coarser scale several points tie for the peak, and a narrow
   * filter is then centred off the tone.
   */
  fine?: boolean;
}

export interface SpectrumAnalyzer {
  /** Sweeps once and searches for the peak. */
  peak(io: MessageSession, centre: number, search: SearchSpan): Promise<{ hertz: number; dbm: number }>;
  /** Goes to zero span, ready for `levels`. */
  zeroSpan(io: MessageSession, centre: number, rbw: number): Promise<void>;
  /** A fresh trace in dBm. */
  levels(io: MessageSession): Promise<number[]>;
  /** The bottom of the screen. A weaker tone is clipped to this level, and looks like a valid reading. */
  bottomDbm?: number;
}

export const TONE_FIELDS = {
  referenceDbm: quantity("Reference level", -10, [-60, 30], "dBm", { help: "Just above the standing wave's peak" }),
  floorDbm: quantity("Weakest tone", -70, [-120, 0], "dBm", { help: "Anything below this is taken for noise" }),
  reference: choice("10 MHz reference", "internal", { internal: "Internal", external: "External" }),
};

/** The fast method's spans, narrowest first: around a predicted tone, the thesis's first span, and up to ±100 MHz. */
const SEARCHES: SearchSpan[] = [
  { span: 2e3, rbw: 100 },
  { span: 20e3, rbw: 300 },
  { span: 2e6, rbw: 30e3 },
  { span: 200e6, rbw: 1e6 },
];
/** Wide enough that a tone 50 Hz off centre loses under 0.004 dB. */
const ZERO_SPAN_RBW = 3e3;

const THESIS_SEARCHES: SearchSpan[] = [
  { span: 20e3, rbw: 300 },
  { span: 5e3, rbw: 100 },
  { span: 2e3, rbw: 30 },
  { span: 500, rbw: 10 },
  { span: 200, rbw: 3 },
  { span: 100, rbw: 1 },
];

/** A level this far below the peak that was just found is read on the filter's skirt. */
const OFF_CENTRE_DB = 0.2;
const CENTRING_TRIES = 3;

/** Detects a missing tone. A null of the standing wave may hide the tone, but not at two frequencies in a row. */
export class ToneWatch {
  /** In Hz. */
  nominal = 0;
  private seenHere = false;
  private seenBefore = false;

  constructor(readonly floorDbm: number) {}

  tune(hertz: number): void {
    if (hertz !== this.nominal) [this.nominal, this.seenBefore, this.seenHere] = [hertz, this.seenHere, false];
  }

  /** Returns the level, or throws if no tone has been seen at this frequency or the previous one. */
  check(dbm: number): number {
    this.seenHere ||= dbm >= this.floorDbm;
    if (this.seenHere || this.seenBefore) return dbm;
    throw new ExchangeFault(
      `it finds no tone near ${formatFrequency(this.nominal)}`,
      "Check that RF reaches it, and its reference level and weakest tone",
    );
  }
}

/** A tone above the reference level is clipped, and would look like a valid reading. */
export function requireBelowReference(levels: number[], referenceDbm: number): number[] {
  if (levels.every((dbm) => dbm <= referenceDbm)) return levels;
  throw new ExchangeFault(
    "the tone is above the reference level",
    "Raise the reference level or lower the source power",
  );
}

/** The tone, if it is within the span. A peak at the edge is the skirt of a tone outside the span. */
async function findTone(
  io: MessageSession,
  analyzer: SpectrumAnalyzer,
  centre: number,
  search: SearchSpan,
  floorDbm: number,
) {
  const peak = await analyzer.peak(io, centre, search);
  return peak.dbm >= floorDbm && Math.abs(peak.hertz - centre) < 0.45 * search.span ? peak : undefined;
}

const average = (levels: number[]): number => wattsToDbm(mean(levels.map(dbmToWatts)));

async function toneLevel(io: MessageSession, analyzer: SpectrumAnalyzer, watch: ToneWatch): Promise<number> {
  const [levels, { bottomDbm = -Infinity }] = [await analyzer.levels(io), analyzer];
  if (bottomDbm > watch.floorDbm && levels.some((dbm) => dbm <= bottomDbm + 0.01))
    throw new ExchangeFault("the tone is below the screen", "Check that RF reaches it, or choose a coarser scale");
  return watch.check(average(levels));
}

async function darkLevel(io: MessageSession, analyzer: SpectrumAnalyzer, hertz: number): Promise<number> {
  await analyzer.zeroSpan(io, hertz, ZERO_SPAN_RBW);
  return average(await analyzer.levels(io));
}

/** Finds the tone once per frequency, starting where the offsets so far predict it. */
export function fastDetector(
  link: MessageLink,
  analyzer: SpectrumAnalyzer,
  floorDbm: number,
  { onOffset }: RoleContext,
): Detector {
  const [offsets, watch] = [new Map<number, number>(), new ToneWatch(floorDbm)];
  let found = false;
  link.onSetUp(async () => void (found = false));

  /** Searches for the tone. In a null it tunes to the predicted frequency, and the next reading searches again. */
  const find = async (io: MessageSession): Promise<void> => {
    const { nominal } = watch;
    let centre = nominal * (1 + (fitFrequencyError([...offsets])?.ppm ?? 0) * 1e-6);
    let search = offsets.size > 0 ? 0 : 1;
    for (let seen = false; search >= 0;) {
      const tone = await findTone(io, analyzer, centre, SEARCHES[search], floorDbm);
      if (tone) [centre, seen, search] = [tone.hertz, true, search - 1];
      else if (seen || ++search === SEARCHES.length) break;
    }
    watch.check(search < 0 ? floorDbm : -Infinity);
    await analyzer.zeroSpan(io, centre, ZERO_SPAN_RBW);
    found = search < 0;
    if (!found) return;
    offsets.set(nominal, centre - nominal);
    onOffset(nominal, centre - nominal);
  };

  return {
    unit: "dBm",
    async tune(hertz) {
      watch.tune(hertz);
      found = false;
    },
    read: () =>
      link.exchange(async (io) => {
        if (!found) await find(io);
        return toneLevel(io, analyzer, watch);
      }),
    readDark(hertz) {
      found = false;
      return link.exchange((io) => darkLevel(io, analyzer, hertz));
    },
  };
}

/** The thesis's procedure: a full search for every reading. `analyzer` waits for the step delay after each setting. */
export function thesisDetector(
  link: MessageLink,
  analyzer: SpectrumAnalyzer,
  floorDbm: number,
  narrowestRbw: number,
  { onOffset }: RoleContext,
): Detector {
  const searches = THESIS_SEARCHES.filter(({ rbw }) => rbw >= narrowestRbw);
  const [last, watch] = [{ ...searches.at(-1)!, fine: true }, new ToneWatch(floorDbm)];
  let ratio = 1;

  const read = async (io: MessageSession): Promise<number> => {
    const { nominal } = watch;
    let centre = nominal;
    const narrow = async (search: SearchSpan): Promise<number | undefined> => {
      const tone = await findTone(io, analyzer, centre, search, floorDbm);
      centre = tone?.hertz ?? centre;
      return tone?.dbm;
    };
    const inNull = async (): Promise<number> => {
      watch.check(-Infinity);
      await analyzer.zeroSpan(io, nominal * ratio, ZERO_SPAN_RBW);
      return toneLevel(io, analyzer, watch);
    };
    for (const search of searches.slice(0, -1)) if ((await narrow(search)) === undefined) return inNull();
    for (let tries = 0; tries < CENTRING_TRIES; tries++) {
      const peakDbm = await narrow(last);
      if (peakDbm === undefined) return inNull();
      await analyzer.zeroSpan(io, centre, last.rbw);
      const dbm = await toneLevel(io, analyzer, watch);
      if (dbm < peakDbm - OFF_CENTRE_DB) continue;
      ratio = centre / nominal;
      onOffset(nominal, centre - nominal);
      return dbm;
    }
    throw new ExchangeFault(
      "the tone does not stay in the narrowest filter",
      "Lock the references, or use a wider one",
    );
  };

  return {
    unit: "dBm",
    tune: async (hertz) => watch.tune(hertz),
    read: () => link.exchange(read),
    readDark: (hertz) => link.exchange((io) => darkLevel(io, analyzer, hertz)),
  };
}
