// A spectrum analyzer as a power detector: it finds the source's tone, and reads its level in zero span.
import { fitFrequencyError } from "../../core/detector/frequency-error.ts";
import { mean } from "../../core/math/statistics.ts";
import { dbmToWatts, formatFrequency, wattsToDbm } from "../../core/units.ts";
import type { Detector } from "../roles.ts";
import type { Conversation } from "./conversation.ts";
import type { MessageLink, Surroundings } from "./driver.ts";
import { choice, quantity } from "./fields.ts";
import { Fault } from "./link.ts";

/** In Hz. */
export interface View {
  span: number;
  rbw: number;
  /** Search on the scale that the level is read on. On a coarse one, points tie and the centre misses a narrow filter. */
  fine?: boolean;
}

export interface Analyzer {
  /** Sweeps once and searches for the peak. */
  peak(io: Conversation, centre: number, view: View): Promise<{ hertz: number; dbm: number }>;
  /** Goes to zero span, ready for `levels`. */
  listen(io: Conversation, centre: number, rbw: number): Promise<void>;
  /** A fresh trace in dBm. */
  levels(io: Conversation): Promise<number[]>;
}

export const TONE_FIELDS = {
  referenceDbm: quantity("Reference level", -10, [-60, 30], "dBm", { help: "Just above the standing wave's peak" }),
  floorDbm: quantity("Weakest tone", -70, [-120, 0], "dBm", { help: "Anything below this is taken for noise" }),
  reference: choice("10 MHz reference", "internal", { internal: "Internal", external: "External" }),
};

/** From around a predicted tone, through the thesis's first view, to a source that is 1 % off. */
const VIEWS: View[] = [
  { span: 2e3, rbw: 100 },
  { span: 20e3, rbw: 300 },
  { span: 2e6, rbw: 30e3 },
  { span: 200e6, rbw: 1e6 },
];
/** Wide enough that a tone 50 Hz off centre loses under 0.004 dB. */
const LISTENING_RBW = 3e3;

const THESIS_VIEWS: View[] = [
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

export function noTone(hertz: number): Fault {
  return new Fault(
    `it finds no tone near ${formatFrequency(hertz)}`,
    "Check that RF reaches it, and its reference level and weakest tone",
  );
}

/** The tone, if the view holds it. A peak at the edge is the skirt of something outside. */
async function look(io: Conversation, analyzer: Analyzer, centre: number, view: View, floorDbm: number) {
  const peak = await analyzer.peak(io, centre, view);
  return peak.dbm >= floorDbm && Math.abs(peak.hertz - centre) < 0.45 * view.span ? peak : undefined;
}

async function averageLevel(io: Conversation, analyzer: Analyzer, hertz: number, floorDbm: number): Promise<number> {
  const dbm = wattsToDbm(mean((await analyzer.levels(io)).map(dbmToWatts)));
  if (!(dbm >= floorDbm)) throw noTone(hertz);
  return dbm;
}

/** Finds the tone once per frequency, starting where the offsets so far predict it. */
export function fastDetector(
  link: MessageLink,
  analyzer: Analyzer,
  floorDbm: number,
  { onOffset }: Surroundings,
): Detector {
  const offsets = new Map<number, number>();
  let nominal = 0;
  let found = false;
  link.onSetUp(async () => void (found = false));

  const find = async (io: Conversation): Promise<void> => {
    let centre = nominal * (1 + (fitFrequencyError([...offsets])?.ppm ?? 0) * 1e-6);
    let view = offsets.size > 0 ? 0 : 1;
    for (let seen = false; ;) {
      const tone = await look(io, analyzer, centre, VIEWS[view], floorDbm);
      if (tone === undefined && (seen || ++view === VIEWS.length)) throw noTone(nominal);
      if (tone === undefined) continue;
      [centre, seen] = [tone.hertz, true];
      if (view-- === 0) break;
    }
    await analyzer.listen(io, centre, LISTENING_RBW);
    offsets.set(nominal, centre - nominal);
    onOffset(nominal, centre - nominal);
    found = true;
  };

  return {
    unit: "dBm",
    tune(hertz) {
      nominal = hertz;
      return link.exchange(find);
    },
    read: () =>
      link.exchange(async (io) => {
        if (!found) await find(io);
        return averageLevel(io, analyzer, nominal, floorDbm);
      }),
  };
}

/** Narrows in on the tone anew for every reading. `analyzer` waits out the thesis's delay after each setting. */
export function thesisDetector(
  link: MessageLink,
  analyzer: Analyzer,
  floorDbm: number,
  narrowestRbw: number,
  { onOffset }: Surroundings,
): Detector {
  const views = THESIS_VIEWS.filter(({ rbw }) => rbw >= narrowestRbw);
  const last = { ...views.at(-1)!, fine: true };
  let nominal = 0;
  return {
    unit: "dBm",
    tune: async (hertz) => void (nominal = hertz),
    read: () =>
      link.exchange(async (io) => {
        let centre = nominal;
        const narrow = async (view: View): Promise<number> => {
          const tone = await look(io, analyzer, centre, view, floorDbm);
          if (tone === undefined) throw noTone(nominal);
          centre = tone.hertz;
          return tone.dbm;
        };
        for (const view of views.slice(0, -1)) await narrow(view);
        for (let tries = 0; tries < CENTRING_TRIES; tries++) {
          const peakDbm = await narrow(last);
          await analyzer.listen(io, centre, last.rbw);
          const dbm = await averageLevel(io, analyzer, nominal, floorDbm);
          if (dbm < peakDbm - OFF_CENTRE_DB) continue;
          onOffset(nominal, centre - nominal);
          return dbm;
        }
        throw new Fault("the tone does not stay in the narrowest filter", "Lock the references, or use a wider one");
      }),
  };
}
