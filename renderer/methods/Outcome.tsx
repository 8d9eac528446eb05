import type { ReactElement } from "react";
import type { MethodOutcome } from "../../station/api.ts";
import { attempt, saveFile, send } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Callout } from "../ui/status.tsx";
import { sentence } from "../ui/text.ts";

export function Outcome({ outcome: { files, summary, warnings } }: { outcome: MethodOutcome }): ReactElement {
  return (
    <>
      <p role="status" aria-label="Outcome">
        {summary}
      </p>
      {warnings.map((warning) => (
        <Callout key={warning} tone="warning">
          {sentence(warning)}
        </Callout>
      ))}
      {files.map(({ title, name, content }) => (
        <div key={name} className="row" role="group" aria-label={title}>
          <strong className="grow">{title}</strong>
          <Button
            title="As a memory trace"
            onClick={() => send("display.addOverlay", { name, bytes: new TextEncoder().encode(content) })}
          >
            Show
          </Button>
          <Button onClick={() => attempt(() => saveFile({ name, content }))}>Save…</Button>
        </div>
      ))}
    </>
  );
}
