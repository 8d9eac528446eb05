import type { ReactElement, ReactNode } from "react";

interface PanelProps {
  title: string;
  /** Shown at the right of the title. */
  tools?: ReactNode;
  className?: string;
  children: ReactNode;
}

export function Panel({ title, tools, className = "", children }: PanelProps): ReactElement {
  return (
    <section className={`panel ${className}`} aria-label={title}>
      <header>
        <h2>{title}</h2>
        {tools && <div className="row">{tools}</div>}
      </header>
      <div className="body">{children}</div>
    </section>
  );
}

/** A titled part of a panel. */
export function Section({ title, children }: { title: string; children: ReactNode }): ReactElement {
  return (
    <section className="stack section" aria-label={title}>
      <h3>{title}</h3>
      {children}
    </section>
  );
}

/** A placeholder for when there is nothing to show yet, which says what to do next. */
export function Empty({ title, children }: { title: string; children?: ReactNode }): ReactElement {
  return (
    <div className="empty stack">
      <strong>{title}</strong>
      {children}
    </div>
  );
}
