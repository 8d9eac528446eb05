import type { ReactElement, ReactNode } from "react";

export type Tone = "neutral" | "good" | "warning" | "bad" | "simulated";

export const FINDING_TONES = { pass: "good", warning: "warning", fail: "bad" } as const;
export const VERDICT_TONES = { pass: "good", unsure: "warning", fail: "bad" } as const;

/** A state in a few words. */
export function Chip({
  tone = "neutral",
  hint,
  children,
}: {
  tone?: Tone;
  hint?: string;
  children: ReactNode;
}): ReactElement {
  return (
    <span className="chip" data-tone={tone} title={hint}>
      {children}
    </span>
  );
}

/** A verdict or a warning in a sentence or two. */
export function Callout({
  tone = "neutral",
  title,
  children,
}: {
  tone?: Tone;
  title?: string;
  children?: ReactNode;
}): ReactElement {
  return (
    <div className="callout" data-tone={tone}>
      {title && <strong>{title}</strong>}
      {children}
    </div>
  );
}

/** Marks stored work that a change of settings has outdated. With no `reason` it shows nothing. */
export function Outdated({ reason, children }: { reason?: string; children?: ReactNode }): ReactElement | undefined {
  if (!reason) return undefined;
  return (
    <Callout tone="warning">
      Outdated, as {reason}. {children}
    </Callout>
  );
}
