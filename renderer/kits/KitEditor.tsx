// Edits a kit, and saves it as the next revision of its name.
import { type ReactElement, useState } from "react";
import { standardName } from "../../core/formats/kit.ts";
import { splitPosition } from "../../core/standards/kit-load.ts";
import { loadTitle } from "../../core/standards/load.ts";
import type { Params } from "../../station/api.ts";
import { call } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { TextField } from "../ui/fields.tsx";
import { useWork } from "../ui/work.tsx";
import { type LoadRow, LoadTable } from "./LoadTable.tsx";

export type KitDraft = Params<"kits.save">;

/** Adds a standard under a unique name. All positions of a sliding load count as one standard. */
export function withStandard(standards: KitDraft["standards"], row: LoadRow): KitDraft["standards"] {
  const { load, position } = splitPosition(row.load);
  if (position && standards.some((other) => other.load === load)) return standards;
  const stem = (/^\w+(?=:\w+=)/.exec(load)?.[0] ?? loadTitle(load)).replace(/[:=]/g, " ").slice(0, 56);
  const taken = standards.map(({ name }) => name.toLowerCase());
  let name = stem;
  for (let count = 2; taken.includes(name.toLowerCase()); count++) name = `${stem} ${count}`;
  return [...standards, { ...row, name, load }];
}

interface KitEditorProps {
  draft: KitDraft;
  onSaved: (id: { name: string; revision: number }) => unknown;
  onClose: () => void;
}

export function KitEditor({ draft, onSaved, onClose }: KitEditorProps): ReactElement {
  const [name, setName] = useState(draft.name);
  const [standards, setStandards] = useState(draft.standards);
  const { busy, complaint, start } = useWork();
  const change = (index: number, change: Partial<LoadRow>): void => {
    const changed = { ...standards[index], ...change };
    setStandards(standards.with(index, { ...changed, name: standardName(changed.name) }));
  };
  const save = async (): Promise<void> => {
    await onSaved(await call("kits.save", { name, standards }));
    onClose();
  };
  return (
    <Dialog title={draft.name ? `Revise ${draft.name}` : "New kit"} onClose={onClose}>
      <div className="stack kit">
        <TextField
          inline
          label="Kit's name"
          placeholder="such as its model and serial number"
          value={name}
          onCommit={setName}
        />
        <LoadTable
          named
          rows={standards}
          onChange={change}
          onRemove={(index) => setStandards(standards.toSpliced(index, 1))}
          onAdd={(load) => setStandards(withStandard(standards, { load }))}
        />
        {complaint}
        <div className="row">
          <span className="muted grow">No earlier revision is altered.</span>
          <Button onClick={onClose}>Cancel</Button>
          <Button kind="primary" disabled={busy} onClick={() => start(save)}>
            Save the kit
          </Button>
        </div>
      </div>
    </Dialog>
  );
}
