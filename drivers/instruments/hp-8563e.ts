// Commands from the 8560 E-Series User's Guide. A device clear presets this analyzer, which the link's set-up repairs.
import type { Detector } from "../roles.ts";
import type { MessageSession } from "./message-session.ts";
import { DAQ_DEVICE } from "./daq-port.ts";
import { INPUT_FIELDS } from "./daq-drivers.ts";
import { type MessageDriver, type MessageLink, role } from "./driver.ts";
import { choice, quantity, settling, text, type FieldValues } from "./fields.ts";
import { parseNumber, parseNumbers, reported, requireIdentity, requireReply, requireSetting } from "./replies.ts";
import { type SpectrumAnalyzer, fastDetector, requireBelowReference, thesisDetector, TONE_FIELDS } from "./tone.ts";

const TRACE_POINTS = 601;
const DIVISIONS = 10;
/** As a fraction of the screen's height. The DAQ's offset hides anything lower. */
const LOWEST_HEIGHT = 0.01;
/** Seconds allowed for a sweep. The slowest used, 100 Hz at 1 Hz RBW, needs a few. */
const SWEEP_TIME = 20;

const SCALES = { linear: "Linear", log2: "2 dB/div", log5: "5 dB/div", log10: "10 dB/div" };
const DB_PER_DIVISION = { linear: undefined, log2: 2, log5: 5, log10: 10 };
const hz = (hertz: number): string => `${Number(hertz.toFixed(3))}HZ`;

async function sendChecked(io: MessageSession, command: string): Promise<void> {
  await io.send(command);
  await requireNoError(io, command);
}

async function requireNoError(io: MessageSession, command: string): Promise<void> {
  const codes = requireReply(await io.ask("ERR?;", SWEEP_TIME), /^\d+(, ?\d+)*$/, "a list of error codes");
  // Codes 100 to 199 are command errors, which reading clears. The rest are hardware errors, which persist.
  if (/\b1\d\d\b/.test(codes)) throw reported(codes, command);
  if (Number(codes) === 0) return;
  if ((await io.ask("ERR?;")) !== codes) throw reported(codes, command);
  io.monitor.warn(`it reports the hardware error ${codes}; look it up before you trust its readings`);
}

async function sweep(io: MessageSession): Promise<void> {
  requireReply(await io.ask("TS;DONE?;", SWEEP_TIME), /^1$/, "1");
  // DONE? also answers after a refused TS, and the trace is then the previous one.
  await requireNoError(io, "TS;");
}

function analyzerOn(
  link: MessageLink,
  { referenceDbm, reference }: FieldValues<typeof TONE_FIELDS>,
  dbPerDivision: number | undefined,
  stepSeconds: number,
): SpectrumAnalyzer {
  link.onSetUp(async (io) => {
    await io.ask("IP;SNGLS;ERR?;", SWEEP_TIME);
    await sendChecked(io, `FREF ${reference === "external" ? "EXT" : "INT"};RL ${referenceDbm}DBM;TDF P;`);
  });
  // The input buffer holds only 64 characters. AUNITS comes after the scale, since a change of scale can change the
  // units.
  const configure = async (
    io: MessageSession,
    centre: number,
    span: number,
    rbw: number,
    scale: string,
  ): Promise<void> => {
    await sendChecked(io, `SNGLS;${scale};AUNITS DBM;DET ${span > 0 ? "POS" : "SMP"};`);
    await sendChecked(io, `CF ${hz(centre)};SP ${hz(span)};RB ${hz(rbw)};`);
    requireSetting("resolution bandwidth", await io.ask("RB?;"), rbw, 0);
    await link.clock.sleep(stepSeconds);
  };
  const readingScale = dbPerDivision ? `LG ${dbPerDivision}DB` : "LN";
  return {
    async peak(io, centre, { span, rbw, fine }) {
      await configure(io, centre, span, rbw, fine ? readingScale : "LG 10DB");
      await sweep(io);
      await sendChecked(io, "MKPK HI;");
      return { hertz: parseNumber(await io.askTwice("MKF?;")), dbm: parseNumber(await io.askTwice("MKA?;")) };
    },
    zeroSpan: (io, centre, rbw) => configure(io, centre, 0, rbw, readingScale),
    async levels(io) {
      await sweep(io);
      return requireBelowReference(parseNumbers(await io.askTwice("TRA?;", 2), TRACE_POINTS), referenceDbm);
    },
    bottomDbm: dbPerDivision && referenceDbm - DIVISIONS * dbPerDivision,
  };
}

const HP_8563E = {
  medium: "messages",
  discipline: () => ({ ieee488: false, deviceClear: true }),
  resource: "GPIB0::18::INSTR",
  identify: async (io: MessageSession) => requireIdentity(await io.ask("ID?;"), /856[0-5]/),
} as const;

export const hp8563e: MessageDriver = {
  ...HP_8563E,
  title: "HP 8563E",
  roles: {
    detector: role({
      unit: "dBm",
      fields: {
        method: choice(
          "Method",
          "fast",
          { fast: "Fast", thesis: "Thesis procedure" },
          {
            help: "Fast finds the tone once per frequency. The thesis procedure searches again for every reading",
          },
        ),
        scale: choice("Scale", "linear", SCALES, { help: "The trace has 600 steps from bottom to top" }),
        ...TONE_FIELDS,
        stepSeconds: quantity("Thesis step delay", 0.75, [0, 10], "s"),
        narrowestHz: quantity("Thesis narrowest RBW", 1, [1, 300], "Hz", {
          help: "With option 103 it is 10 Hz",
          unconfirmed: true,
        }),
      },
      create(link, values, context) {
        const { method, scale, floorDbm, stepSeconds, narrowestHz } = values;
        const analyzer = analyzerOn(link, values, DB_PER_DIVISION[scale], method === "thesis" ? stepSeconds : 0);
        return method === "thesis"
          ? thesisDetector(link, analyzer, floorDbm, narrowestHz, context)
          : fastDetector(link, analyzer, floorDbm, context);
      },
    }),
  },
};

export const hp8563eVideo: MessageDriver = {
  ...HP_8563E,
  title: "HP 8563E video output, read by a DAQ",
  roles: {
    detector: role({
      unit: "dBm",
      fields: {
        device: text("DAQ device", "Dev1", DAQ_DEVICE),
        ...INPUT_FIELDS,
        scale: choice("Scale", "log10", SCALES, { help: "The video output is at 10 dB/div on every log scale" }),
        ...TONE_FIELDS,
        settleSeconds: settling(0.005, "For the video filter, before each reading"),
        bottomVolts: quantity("Video at the bottom", 0, [-5, 5], "V", { unconfirmed: true }),
        topVolts: quantity("Video at the reference level", 1, [0.1, 10], "V", {
          help: "Measured into the DAQ's high impedance. An error here scales every level in dB",
          unconfirmed: true,
        }),
      },
      create(link, values, context): Detector {
        const { device, scale, referenceDbm, floorDbm, settleSeconds, bottomVolts, topVolts } = values;
        // The analyzer derives its finer scales after the video output, which stays at 10 dB/div (8560A service manual,
        // A3 assembly).
        const dbPerDivision = scale === "linear" ? undefined : 10;
        const analyzer = analyzerOn(link, values, dbPerDivision, 0);
        const daq = context.daq(device);
        const levelAt = (height: number): number =>
          referenceDbm + (dbPerDivision ? DIVISIONS * dbPerDivision * (height - 1) : 20 * Math.log10(height));
        const video: SpectrumAnalyzer = {
          bottomDbm: levelAt(LOWEST_HEIGHT),
          peak: analyzer.peak,
          async zeroSpan(io, centre, rbw) {
            await analyzer.zeroSpan(io, centre, rbw);
            await sendChecked(io, "CONTS;");
          },
          async levels() {
            await link.clock.sleep(settleSeconds);
            const [volts] = await daq.exchange((port) =>
              port.readVolts([{ ...values, rangeVolts: Math.min(10, 2 * topVolts) }]),
            );
            const height = Math.max(LOWEST_HEIGHT, (volts - bottomVolts) / (topVolts - bottomVolts));
            return requireBelowReference([levelAt(height)], referenceDbm);
          },
        };
        return fastDetector(link, video, floorDbm, context);
      },
    }),
  },
};
