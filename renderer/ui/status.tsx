import { Fragment, type ReactElement, type ReactNode } from "react";

export type Tone = "neutral" | "good" | "warning" | "bad" | "simulated";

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

/** Names and values, with the values large and aligned. */
export function Readouts({ items }: { items: readonly (readonly [string, ReactNode])[] }): ReactElement {
  return (
    <dl className="readouts">
      {items.map(([name, value]) => (
        <Fragment key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </Fragment>
      ))}
    </dl>
  );
}
