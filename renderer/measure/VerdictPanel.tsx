import type { ReactElement } from "react";
import { hasLimits } from "../../core/traces/display.ts";
import type { Judgement } from "../../core/traces/verdict.ts";
import { useFollowing } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { VERDICT_TONES } from "../ui/status.tsx";
import { moment, sentence } from "../ui/text.ts";
import { verdictKeyOf } from "./display.ts";

/**
 * Names the last complete sweep or the open file, and gives its verdict. It is blank as soon as another sweep is
 * requested.
 */
export function VerdictPanel(): ReactElement {
  const { opened, display, material } = useStation(({ project }) => project.settings);
  const onMaterial = material.limits.length > 0 && (!opened || opened.result === material.file);
  const limited = hasLimits(display) || onMaterial;
  const ofFile = useFileVerdict(limited);
  const unit = useStation(({ production }) => production.measuring);
  const sweeping = useStation(({ measure }) => measure.sweeping !== undefined);
  const last = useStation(({ measure }) => (unit === undefined ? measure.last : undefined));
  const verdict = opened ? ofFile : last?.verdict;
  return (
    <div
      className="limit-verdict"
      role="status"
      aria-label="Limit test"
      data-tone={verdict ? VERDICT_TONES[verdict.verdict] : "neutral"}
    >
      {limited && <strong>{verdict?.label ?? "…"}</strong>}
      <span className="subject ellipsis">
        {(unit ?? last?.serial) && <b>{unit ?? last?.serial} · </b>}
        {(opened ?? last)?.simulated && "Simulated · "}
        {opened
          ? `From ${opened.name}`
          : last
            ? `${last.recalled ? "Stored sweep" : `Sweep ${last.number}`}, ${moment(last.takenAt)}`
            : sweeping || unit !== undefined
              ? "Measuring…"
              : "No sweep to judge"}
      </span>
      {limited && <span className="reason">{verdict && sentence(verdict.reason)}</span>}
    </div>
  );
}

/** The open file's verdict. Undefined after a change of file or settings, until the station has judged it again. */
function useFileVerdict(limited: boolean): Judgement | undefined {
  const { opened, display, material } = useStation(({ project }) => project.settings);
  const test = opened && limited && `${opened.result} ${verdictKeyOf(display)} ${JSON.stringify(material)}`;
  const { value } = useFollowing(
    async () => ({ test, verdict: test ? await call("measure.verdict") : undefined }),
    [test],
  );
  return value?.test === test ? value?.verdict : undefined;
}
