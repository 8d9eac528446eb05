import type { ReactElement } from "react";
import { pixelCount } from "../../../core/imaging/scan.ts";
import type { ScanSummary } from "../../../station/project/scans/scans.ts";
import { attempt, call, send, useStation } from "../../link/connection.ts";
import { ask } from "../../link/question.ts";
import { Button } from "../../ui/Button.tsx";
import { TextField } from "../../ui/fields.tsx";
import { Panel } from "../../ui/Panel.tsx";
import { Callout } from "../../ui/status.tsx";
import { moment } from "../../ui/text.ts";
import { chooseScan, useChosenScan } from "../chosen.ts";
import { useTaking } from "./actions.ts";

async function deleteScan(id: string, name: string): Promise<void> {
  const answer = await ask("Delete the scan?", `${name} and its readings cannot be brought back.`, ["Delete", "Keep"]);
  if (answer === "Delete") await call("scan.delete", id);
}

export function ScanList(): ReactElement | undefined {
  const { list, damaged, taking } = useStation(({ scans }) => scans);
  const chosen = useChosenScan();
  if (list.length + damaged.length === 0) return undefined;
  return (
    <Panel title="Scans">
      <ul className="stored">
        {list.map((scan) => (
          <Row key={scan.id} scan={scan} chosen={scan.id === chosen?.id} taking={scan.id === taking} />
        ))}
      </ul>
      {damaged.map(({ id, problem }) => (
        <Callout key={id} tone="bad">
          {problem}
          <Button onClick={() => attempt(() => deleteScan(id, id))}>Delete…</Button>
        </Callout>
      ))}
    </Panel>
  );
}

function Row({ scan, chosen, taking }: { scan: ScanSummary; chosen: boolean; taking: boolean }): ReactElement {
  const { id, name, x, y, done, takenAt, simulated, onStage, stale } = scan;
  const busy = useTaking();
  const unfinished = onStage && done < pixelCount(scan);
  const size = done < pixelCount(scan) ? `${done} of ${pixelCount(scan)} pixels` : `${x.count} × ${y.count}`;
  const facts = (
    <span className="muted">{[size, moment(takenAt), simulated && "simulated"].filter(Boolean).join(" · ")}</span>
  );
  if (!chosen)
    return (
      <li>
        <button type="button" className="choose" onClick={() => chooseScan(id)}>
          <span className="ellipsis">{name}</span>
          {facts}
        </button>
      </li>
    );
  return (
    <li className="stack" aria-current>
      <div className="row">
        <div className="grow">
          <TextField
            labelHidden
            label="Scan's name"
            value={name}
            onCommit={(name) => call("scan.amend", { id, name })}
          />
        </div>
        <Button disabled={taking} onClick={() => attempt(() => deleteScan(id, name))}>
          Delete…
        </Button>
      </div>
      <div className="row">
        <span className="grow">{facts}</span>
        {unfinished && !taking && (
          <Button
            kind="primary"
            title="Homes the stage, and takes the pixels that are missing. The sample and the probe must be as they were"
            disabled={busy || stale !== undefined}
            onClick={() => send("scan.resume", id)}
          >
            Resume scan
          </Button>
        )}
      </div>
      {stale && <Callout tone="warning">It cannot go on, as {stale}. Set that back to resume it.</Callout>}
    </li>
  );
}
