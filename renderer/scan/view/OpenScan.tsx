import { type ReactElement, useState } from "react";
import type { Upload } from "../../../station/api.ts";
import { Button, FileButton } from "../../ui/Button.tsx";
import { Dialog } from "../../ui/Dialog.tsx";
import { TextField } from "../../ui/fields.tsx";
import { useWork } from "../../ui/work.tsx";
import { openScan } from "../chosen.ts";

export function OpenScan(): ReactElement {
  const [asking, setAsking] = useState(false);
  return (
    <div className="open">
      <Button onClick={() => setAsking(true)}>Open a scan…</Button>
      {asking && <Choice onClose={() => setAsking(false)} />}
    </div>
  );
}

function Choice({ onClose }: { onClose: () => void }): ReactElement {
  const [positionUnit, setPositionUnit] = useState("");
  const { busy, complaint, start } = useWork();
  const open = async (files: Upload[]): Promise<unknown> =>
    await start(() => openScan(files, positionUnit).then(onClose));
  return (
    <Dialog title="Open a scan" onClose={onClose}>
      <div className="stack" style={{ width: 460 }}>
        <p className="muted">
          From any VNA: a table headed X (mm), Y (mm), Frequency (GHz), Re, Im; or a Touchstone file for each position,
          named like x12.5mm_y4mm.s1p, in a folder or a zip.
        </p>
        <TextField
          label="Position unit, where the files give none"
          placeholder="Such as mm, or a step such as 2.5mm"
          value={positionUnit}
          onCommit={setPositionUnit}
        />
        {complaint}
        <div className="row actions">
          <FileButton folder disabled={busy} onFiles={open}>
            Choose a folder…
          </FileButton>
          <FileButton multiple kind="primary" disabled={busy} onFiles={open}>
            Choose files…
          </FileButton>
        </div>
      </div>
    </Dialog>
  );
}
