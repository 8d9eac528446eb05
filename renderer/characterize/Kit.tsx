import { type ReactElement, useState } from "react";
import { loadTitle } from "../../core/characterization/jobs.ts";
import { USUAL_TOLERANCES } from "../../core/model/tolerance.ts";
import { parseNamedLoad } from "../../core/standards/load.ts";
import { call, useStation } from "../link/connection.ts";
import { Button, EditButton, FileButton } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { NumberField, TextField } from "../ui/fields.tsx";
import { SavableTable } from "../ui/Table.tsx";
import { useWork } from "../ui/work.tsx";

export function KitButton(): ReactElement {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button onClick={() => setOpen(true)}>Edit the kit…</Button>
      {open && <KitDialog onClose={() => setOpen(false)} />}
    </>
  );
}

function KitDialog({ onClose }: { onClose: () => void }): ReactElement {
  const kit = useStation(({ wizard }) => wizard.kit);
  const { complaint, start } = useWork();
  return (
    <Dialog title="Kit" onClose={onClose}>
      <SavableTable label="Loads of the kit" data-simulated={false}>
        <thead>
          <tr>
            <th>Load</th>
            <th title="How far its real Γ may lie from its definition">Tolerance in Γ</th>
            <td />
          </tr>
        </thead>
        <tbody>
          {kit.map(({ load, tolerance }, i) => (
            <tr key={load}>
              <td>{loadTitle(load)}</td>
              <td>
                <NumberField
                  labelHidden
                  label={`Tolerance of ${loadTitle(load)}`}
                  value={tolerance ?? USUAL_TOLERANCES[parseNamedLoad(load)?.kind ?? "file"]}
                  onCommit={(tolerance) => call("wizard.setKit", kit.with(i, { load, tolerance }))}
                />
              </td>
              <td className="number">
                <EditButton
                  kind="quiet"
                  aria-label={`Remove ${loadTitle(load)}`}
                  onEdit={() => start(() => call("wizard.setKit", kit.toSpliced(i, 1)))}
                >
                  Remove
                </EditButton>
              </td>
            </tr>
          ))}
        </tbody>
      </SavableTable>
      <div className="pairs" style={{ alignItems: "end" }}>
        <TextField
          label="Add a load"
          placeholder="such as shim:4.6mm"
          value=""
          onCommit={(load) => load.trim() && call("wizard.setKit", [...kit, { load }])}
        />
        <FileButton onFiles={async ([file]) => start(() => call("wizard.addKitFile", file))}>Add a .s1p…</FileButton>
      </div>
      {complaint}
    </Dialog>
  );
}
