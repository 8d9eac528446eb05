import type { ReactElement } from "react";
import { useAnswer } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { EditButton } from "../ui/Button.tsx";
import { Callout } from "../ui/status.tsx";

/** The commands that came with a project, before the first is sent. */
export function UnseenCommands(): ReactElement | null {
  const assignments = useStation(({ project }) => project.settings.instruments.assignments);
  const { value: unseen = [], refresh } = useAnswer(() => call("instruments.unseen"), [assignments]);
  if (unseen.length === 0) return null;
  const marks = unseen.map(({ mark }) => mark);
  return (
    <section aria-label="Commands to allow">
      <Callout tone="warning" title="This project brings commands of its own">
        <div className="stack">
          <p>None has been sent. Read them, and allow them only if they are safe for what is connected here.</p>
          {unseen.map(({ title, resource, commands }) => (
            <div key={title}>
              {title}, at {resource}
              <pre className="commands">{commands.join("\n")}</pre>
            </div>
          ))}
          <div className="row">
            <EditButton kind="primary" onEdit={() => call("instruments.allow", marks).then(refresh)}>
              Allow these commands
            </EditButton>
          </div>
        </div>
      </Callout>
    </section>
  );
}
