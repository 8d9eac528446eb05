import type { ReactElement } from "react";
import { type Job, jobLoad, usesVna } from "../../core/characterization/jobs.ts";
import { PAIRS } from "../../core/characterization/two-port.ts";
import { loadTitle } from "../../core/standards/load.ts";
import { useStation } from "../link/connection.ts";

interface BoxProps {
  x: number;
  y: number;
  text: string;
  width?: number;
  /** What the user connects in this step. */
  fresh?: boolean;
}

/** Centred on x and y. */
function Box({ x, y, text, width = 76, fresh }: BoxProps): ReactElement {
  return (
    <g className={fresh ? "fresh" : undefined}>
      <rect x={x - width / 2} y={y - 14} width={width} height={28} rx={4} />
      <text x={x} y={y + 4} fontSize={text.length > 10 ? 10.5 : undefined}>
        {text.length > 12 ? `${text.slice(0, 11)}…` : text}
      </text>
    </g>
  );
}

/** What is on P1, P2 and P3, and which of them are to be connected now. */
function ends(job: Job): { text: string; fresh: boolean }[] {
  if (job.kind === "vna") {
    const pair: readonly number[] = PAIRS[job.pair];
    return [1, 2, 3].map((port) => ({
      text: pair.includes(port) ? `VNA port ${pair.indexOf(port) + 1}` : "match",
      fresh: true,
    }));
  }
  const [source, detector] = job.kind === "s21" ? ["VNA port 1", "VNA port 2"] : ["source", "detector"];
  return [
    { text: job.kind === "detector" ? "stepped RF" : source, fresh: job.kind === "detector" },
    { text: loadTitle(jobLoad(job)!).replace(":", " "), fresh: true },
    { text: detector, fresh: false },
  ];
}

/** The height of the row that holds a multiplier or a reference detector. */
const SOURCE_ROW = 50;

/** From the generator to P1, above the rest of the drawing. */
function SourceChain({
  factor,
  reference,
  stepped,
}: {
  factor: number;
  reference: boolean;
  stepped: boolean;
}): ReactElement {
  const y = 16 - SOURCE_ROW;
  return (
    <>
      <path d={`M39 ${y}H284V-8H39V34H96${reference ? `M284 ${y}H341` : ""}`} />
      <Box x={39} y={y} text={factor > 1 ? "generator" : "source"} />
      {factor > 1 && <Box x={130} y={y} width={64} text={`×${factor}`} />}
      {(factor > 1 || stepped) && <Box x={224} y={y} text="attenuator" fresh={stepped} />}
      {reference && <circle className="tap" cx={284} cy={y} r={3} />}
      {reference && <Box x={341} y={y} text="reference" />}
    </>
  );
}

export function Drawing({ job, description }: { job: Job; description: string }): ReactElement {
  const { states, channels, reference, maps } = useStation(({ project }) => project.settings.bench);
  const by = useStation(({ wizard }) => wizard.detectorRun.by);
  const [source, device, detector] = ends(job);
  const factor = maps.source?.factor ?? 1;
  const chained = !usesVna(job) && (factor > 1 || reference);
  const hasShifter = states.length > 1;
  const pitch = Math.min(46, (hasShifter ? 150 : 172) / channels);
  const first = hasShifter ? 143 : 190 - (pitch * (channels - 1)) / 2;
  const taps = Array.from({ length: channels }, (_, i) => first + pitch * i);
  const leads = taps.map((x) => (hasShifter ? `M143 34V57H${x}V86` : `M${x} 34V86`));
  const top = chained ? -SOURCE_ROW : 0;
  return (
    <svg className="drawing" viewBox={`0 ${top} 380 ${116 - top}`} role="img" aria-label={description}>
      <rect className="system" x={96} y={4} width={188} height={62} rx={6} />
      <path d={`M${chained ? 96 : 77} 34H303${leads.join("")}`} />
      {hasShifter ? (
        <>
          <Box x={143} y={34} text={channels > 1 ? "couplers" : "coupler"} />
          <Box x={237} y={34} text="shifter" />
        </>
      ) : (
        <Box x={190} y={34} width={170} text={channels === 4 ? "six-port" : "junction"} />
      )}
      {chained ? (
        <SourceChain factor={factor} reference={reference} stepped={job.kind === "detector" && by === "attenuator"} />
      ) : (
        <Box x={39} y={34} {...source} />
      )}
      <Box x={341} y={34} {...device} />
      {channels > 1 ? (
        <>
          <text x={first - 52} y={104}>
            channels
          </text>
          {taps.map((x, i) => (
            <Box key={x} x={x} y={100} width={pitch - 6} text={String(i + 1)} />
          ))}
        </>
      ) : (
        <Box x={143} y={100} {...detector} />
      )}
      {[[96, 34, 86, 24], [284, 34, 294, 24], ...(channels > 1 ? [] : [[143, 66, 158, 80]])].map(
        ([cx, cy, x, y], port) => (
          <g key={port} className="port">
            <circle cx={cx} cy={cy} r={3.5} />
            <text x={x} y={y}>
              P{port + 1}
            </text>
          </g>
        ),
      )}
    </svg>
  );
}
