import type { ReactElement } from "react";
import { type Finding, FINDING_LEVELS } from "../../core/finding.ts";
import { Callout, FINDING_TONES } from "./status.tsx";
import { sentence } from "./text.ts";

/** One callout for each level, the most severe first. */
export function Findings({ findings }: { findings: readonly Finding[] }): ReactElement {
  return (
    <>
      {FINDING_LEVELS.toReversed().map((level) => {
        const messages = new Set(findings.filter((each) => each.level === level).map(({ message }) => message));
        return (
          messages.size > 0 && (
            <Callout key={level} tone={FINDING_TONES[level]}>
              {[...messages].map((message) => (
                <p key={message}>{sentence(message).replace(/[^.?]$/, "$&.")}</p>
              ))}
            </Callout>
          )
        );
      })}
    </>
  );
}
