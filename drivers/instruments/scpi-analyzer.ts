import type { MessageSession } from "./message-session.ts";
import { type MessageDriver, role } from "./driver.ts";
import { parseNumber, parseNumbers } from "./replies.ts";
import { identifyScpi, sendChecked, sendEachChecked, reset, trigger } from "./scpi.ts";
import { type SpectrumAnalyzer, fastDetector, requireBelowReference, TONE_FIELDS } from "./tone.ts";

/** In seconds. */
const SWEEP_TIME = 20;
const ZERO_SPAN_TIME = 0.02;

export const scpiAnalyzer: MessageDriver = {
  title: "SCPI spectrum analyzer",
  medium: "messages",
  resource: "TCPIP::192.168.0.14::5025::SOCKET",
  identify: identifyScpi,
  roles: {
    detector: role({
      unit: "dBm",
      fields: TONE_FIELDS,
      create(link, { referenceDbm, floorDbm, reference }, context) {
        let points = 0;
        link.onSetUp(async (io) => {
          await reset(io);
          await sendEachChecked(io, [
            "INIT:CONT OFF",
            "FORM ASC",
            `${io.dialect.referenceLevel} ${referenceDbm}`,
            reference === "external" && "ROSC:SOUR EXT",
          ]);
          points = io.dialect.points ?? parseNumber(await io.askTwice("SWE:POIN?"));
        });
        const configure = (io: MessageSession, centre: number, span: number, rbw: number): Promise<void> =>
          sendEachChecked(io, [
            `FREQ:SPAN ${span}`,
            `FREQ:CENT ${centre.toFixed(1)}`,
            `${io.dialect.bandwidth} ${rbw}`,
            span > 0 ? "SWE:TIME:AUTO ON" : `SWE:TIME ${ZERO_SPAN_TIME}`,
          ]);
        const analyzer: SpectrumAnalyzer = {
          async peak(io, centre, { span, rbw }) {
            await configure(io, centre, span, rbw);
            await trigger(io, SWEEP_TIME);
            await sendChecked(io, io.dialect.peakSearch);
            const hertz = parseNumber(await io.askTwice("CALC:MARK:X?"));
            return { hertz, dbm: parseNumber(await io.askTwice("CALC:MARK:Y?")) };
          },
          zeroSpan: (io, centre, rbw) => configure(io, centre, 0, rbw),
          async levels(io) {
            await trigger(io, SWEEP_TIME);
            return requireBelowReference(parseNumbers(await io.askTwice(io.dialect.trace), points), referenceDbm);
          },
        };
        return fastDetector(link, analyzer, floorDbm, context);
      },
    }),
  },
};
