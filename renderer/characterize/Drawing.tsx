import type { ReactElement } from "react";
import { type Job, jobLoad, loadTitle } from "../../core/characterization/jobs.ts";
import { PAIRS } from "../../core/characterization/two-port.ts";

interface BoxProps {
  x: number;
  y: number;
  text: string;
  /** What the user connects in this step. */
  fresh?: boolean;
}

/** Centred on x and y. */
function Box({ x, y, text, fresh }: BoxProps): ReactElement {
  return (
    <g className={fresh ? "fresh" : undefined}>
      <rect x={x - 38} y={y - 14} width={76} height={28} rx={4} />
      <text x={x} y={y + 4}>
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

export function Drawing({ job, description }: { job: Job; description: string }): ReactElement {
  const [source, device, detector] = ends(job);
  return (
    <svg className="drawing" viewBox="0 0 380 116" role="img" aria-label={description}>
      <rect className="system" x={96} y={4} width={188} height={62} rx={6} />
      <path d="M77 34H303M143 34V86" />
      <Box x={143} y={34} text="coupler" />
      <Box x={237} y={34} text="shifter" />
      <Box x={39} y={34} {...source} />
      <Box x={341} y={34} {...device} />
      <Box x={143} y={100} {...detector} />
      {[
        [96, 34, 86, 24],
        [284, 34, 294, 24],
        [143, 66, 158, 80],
      ].map(([cx, cy, x, y], port) => (
        <g key={port} className="port">
          <circle cx={cx} cy={cy} r={3.5} />
          <text x={x} y={y}>
            P{port + 1}
          </text>
        </g>
      ))}
    </svg>
  );
}
