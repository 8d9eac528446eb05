import type { ReactElement } from "react";
import { useAnswer } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { EditButton } from "../ui/Button.tsx";
import { Callout } from "../ui/status.tsx";

/** The commands that came with a project, before the first is sent. */
export function UnapprovedCommands(): ReactElement | null {
  const assignments = useStation(({ project }) => project.settings.instruments.assignments);
  const { value: unapproved = [], refresh } = useAnswer(() => call("instruments.unapproved"), [assignments]);
  if (unapproved.length === 0) return null;
  const digests = unapproved.map(({ digest }) => digest);
  return (
    <section aria-label="Commands to allow">
      <Callout tone="warning" title="This project contains custom commands">
        <div className="stack">
          <p>None has been sent. Read them, and allow them only if they are safe for what is connected here.</p>
          {unapproved.map(({ title, resource, commands }) => (
            <div key={title}>
              {title}, at {resource}
              <pre className="commands">{commands.join("\n")}</pre>
            </div>
          ))}
          <div className="row">
            <EditButton kind="primary" onEdit={() => call("instruments.allow", digests).then(refresh)}>
              Allow these commands
            </EditButton>
          </div>
        </div>
      </Callout>
    </section>
  );
}
