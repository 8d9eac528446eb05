import { type ReactElement, useState } from "react";
import { call, send, stopBench, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Checkbox, NumberField } from "../ui/fields.tsx";
import { Panel } from "../ui/Panel.tsx";
import { Callout } from "../ui/status.tsx";

const USUAL_PORT = 5025;

export function RemotePanel(): ReactElement {
  const resource = useStation(({ remote }) => remote.resource);
  const [port, setPort] = useState(USUAL_PORT);
  return (
    <Panel title="Remote control">
      <Checkbox
        label="Take SCPI commands"
        hint="From programs on this computer only, and until Standwave is closed"
        value={resource !== undefined}
        onCommit={(on) => (on ? call("remote.listen", port) : call("remote.off"))}
      />
      {resource ? (
        <code className="resource">{resource}</code>
      ) : (
        <NumberField whole inline label="Port" hint="0 takes a free one" value={port} onCommit={setPort} />
      )}
    </Panel>
  );
}

/** Says whether the window or a remote program has control. Hidden until a program has taken it. */
export function RemoteBanner(): ReactElement | null {
  const control = useStation(({ remote }) => remote.control);
  if (control === undefined) return null;
  return (
    <Callout tone={control === "remote" ? "warning" : "neutral"}>
      <div className="row" role="status">
        {control === "remote" ? (
          <>
            <span className="grow">
              <strong>Under remote control.</strong> A program may switch RF on at any time.
            </span>
            <Button urgent onClick={stopBench}>
              Take control back
            </Button>
          </>
        ) : (
          <>
            <span className="grow">You have control. Remote programs can read, and change nothing.</span>
            <Button onClick={() => send("remote.allow")}>Allow remote control</Button>
          </>
        )}
      </div>
    </Callout>
  );
}
