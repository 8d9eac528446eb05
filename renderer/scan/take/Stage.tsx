import { type ReactElement, useState } from "react";
import { PartPanel } from "../../instruments/PartPanel.tsx";
import { useAnswer } from "../../link/answer.ts";
import { call, send, useStation } from "../../link/connection.ts";
import { Button } from "../../ui/Button.tsx";
import { Dialog } from "../../ui/Dialog.tsx";
import { SelectField } from "../../ui/fields.tsx";
import { Panel } from "../../ui/Panel.tsx";
import { fixed } from "../../ui/text.ts";
import { useTaking } from "./actions.ts";

const JOGS = ["0.1", "1", "10", "50"].map((value) => ({ value, label: `${value} mm` }));
const WAYS = [
  ["X−", -1, 0],
  ["X+", 1, 0],
  ["Y−", 0, -1],
  ["Y+", 0, 1],
] as const;

export function Stage(): ReactElement {
  const position = useStation(({ bench }) => bench.stage?.position);
  const embedded = useStation(({ project }) => project.settings.bench.kind === "simulated");
  const assigned = useStation(({ project }) => Boolean(project.settings.instruments.assignments.stage?.resource));
  const { from, to } = useStation(({ project }) => project.settings.scan);
  const taking = useTaking();
  const [jog, setJog] = useState("10");
  const [settingUp, setSettingUp] = useState(false);
  const [metres, still] = [Number(jog) / 1e3, taking || !position];
  const tools = (
    <>
      {!embedded && <Button onClick={() => setSettingUp(true)}>Set up…</Button>}
      <Button
        title="Homes X and Y only. If the stage has no switches, you are asked to move it to its origin"
        disabled={taking || !(embedded || assigned)}
        onClick={() => send("stage.home")}
      >
        Home
      </Button>
    </>
  );
  return (
    <Panel title="Stage" tools={tools}>
      <div className="row">
        <span className="grow position" role="status" aria-label="Position" aria-live="off">
          {position ? `X ${fixed(1e3 * position.x, 2)}, Y ${fixed(1e3 * position.y, 2)} mm` : "Not homed"}
        </span>
        <SelectField labelHidden label="Jog by" value={jog} choices={JOGS} onCommit={setJog} />
      </div>
      <div className="quarters">
        {WAYS.map(([name, x, y]) => (
          <Button key={name} disabled={still} onClick={() => send("stage.jog", { x: x * metres, y: y * metres })}>
            {name}
          </Button>
        ))}
      </div>
      <div className="pairs">
        <Button disabled={still} onClick={() => send("stage.moveTo", from)}>
          Go to first corner
        </Button>
        <Button disabled={still} onClick={() => send("stage.moveTo", to)}>
          Go to last corner
        </Button>
      </div>
      {settingUp && <SetUp onClose={() => setSettingUp(false)} />}
    </Panel>
  );
}

function SetUp({ onClose }: { onClose: () => void }): ReactElement {
  const { value: choices } = useAnswer(() => call("instruments.stages"), []);
  const { value: found } = useAnswer(() => call("instruments.resources"), []);
  return (
    <Dialog title="Set up the stage" onClose={onClose}>
      <p className="muted">
        Only X and Y are ever moved. Set the probe’s height yourself, and see that its path is clear.
      </p>
      {choices && <PartPanel choices={choices} resources={found?.resources ?? []} />}
    </Dialog>
  );
}
