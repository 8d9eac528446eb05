import { basename, parse } from "node:path";
import { InputError } from "../core/errors.ts";
import { readLimitLines } from "../core/formats/limit-lines.ts";
import { networkFormat, readTrace } from "../core/formats/networks/read.ts";
import type { FileOptions } from "../core/formats/options.ts";
import { guideIn, isSimulated, writeTrace } from "../core/formats/result.ts";
import type { Guide } from "../core/network/waveguide.ts";
import type { ReportedMeasurement } from "../core/report/report.ts";
import { judgeDevice } from "../core/traces/device-verdict.ts";
import { DEFAULT_DISPLAY, type Marker, NEW_MARKER } from "../core/traces/display.ts";
import type { LimitLine } from "../core/traces/limit-line.ts";
import { composeScene } from "../core/traces/scene.ts";
import { worstResult } from "../core/traces/verdict.ts";
import { parseFrequency } from "../core/typed.ts";
import { replaceFile } from "../station/ground/disk.ts";
import { parseFile, withUncertainty } from "../station/ground/inputs.ts";
import { makeReport, type ReportFields } from "../station/measuring/report.ts";
import { checkOutputIsNew } from "./options.ts";
import { ExitStatus, showVerdict, warn } from "./terminal.ts";

export interface ReportOptions extends ReportFields, FileOptions {
  output: string;
  limits?: string;
  uncertainty?: string[];
  marker?: string[];
  waveguide?: Guide;
}

const STATUS = { pass: ExitStatus.done, fail: ExitStatus.limitsFailed, unsure: ExitStatus.tooCloseToSay };

export async function report(paths: string[], options: ReportOptions): Promise<void> {
  const { output, uncertainty = [] } = options;
  checkOutputIsNew(output, [...paths, options.limits, ...uncertainty]);
  if (uncertainty.length > 0 && uncertainty.length !== paths.length)
    throw new InputError("give one --uncertainty for each file, in their order");
  const limits = options.limits ? await parseFile(options.limits, warn, readLimitLines, options) : [];
  const measurements = [];
  for (const [i, path] of paths.entries())
    measurements.push(await openMeasurement(path, uncertainty.at(i), limits, options));

  const [first, ...others] = measurements;
  const markers: Marker[] = options.marker?.map((text) => ({ ...NEW_MARKER, hertz: parseFrequency(text) })) ?? [
    { ...NEW_MARKER, search: "minimum" },
    { ...NEW_MARKER, search: "maximum" },
  ];
  const scene = composeScene({
    ...first,
    overlays: others,
    display: { ...DEFAULT_DISPLAY, markers, limits },
    guide: options.waveguide ?? guideIn(first.header),
  });
  await replaceFile(output, await makeReport(options, { scene, measurements }));

  for (const { name, verdict, simulated } of measurements) if (verdict) showVerdict(name, verdict, simulated);
  console.log(`${output}: written`);
  if (limits.length > 0) process.exitCode = STATUS[worstResult(measurements.map(({ verdict }) => verdict))!.verdict];
}

async function openMeasurement(
  path: string,
  uncertainty: string | undefined,
  limits: LimitLine[],
  options: FileOptions,
): Promise<ReportedMeasurement & { referenceOhms: number }> {
  const { file, gamma, covariance, header, referenceOhms } = await parseFile(
    path,
    warn,
    (text, warn, name) => ({ file: { name, text }, ...readTrace({ name, text }, warn, options) }),
    options,
  );
  // The report embeds a .s1p file: the user's file unchanged if it is one, and otherwise a conversion of it.
  const isS1p = /\.s1p$/i.test(file.name) && networkFormat(file) === "Touchstone";
  const name = isS1p ? basename(file.name) : `${parse(path).name}.s1p`;
  const text = isS1p ? file.text : writeTrace(gamma, referenceOhms, header);
  const trace = await withUncertainty({ ...gamma, covariance }, path, uncertainty, warn);
  return {
    name,
    text,
    trace,
    header,
    referenceOhms,
    simulated: isSimulated(header),
    verdict: judgeDevice({ trace, limits }),
  };
}
