import { type ReactElement, useId, useState } from "react";
import { PRESET_NAMES, PRESETS } from "../../core/presets.ts";
import type { ProjectList } from "../../station/features/projects/requests.ts";
import { call, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { SelectField } from "../ui/fields.tsx";
import { useWork } from "../ui/work.tsx";

const WORDS = {
  new: {
    title: "New project",
    action: "Create",
    note: "It starts on the simulator; assign instruments to it when you are ready.",
  },
  saveAs: { title: "Save As", action: "Save", note: "Every file is copied, and you continue in the copy." },
};

interface NameDialogProps {
  purpose: "new" | "saveAs";
  list: ProjectList;
  onClose: () => void;
}

export function NameDialog({ purpose, list, onClose }: NameDialogProps): ReactElement {
  const { settings } = useStation.getState().project;
  const id = useId();
  const [name, setName] = useState(purpose === "saveAs" ? `${settings.name} copy` : "");
  const [preset, setPreset] = useState(settings.simulation.preset);
  const { busy, complaint, start } = useWork();
  const { title, action, note } = WORDS[purpose];

  const submit = async (): Promise<void> => {
    if (await (purpose === "new" ? call("project.new", { name, preset }) : call("project.saveAs", { name }))) onClose();
  };

  return (
    <Dialog title={title} onClose={onClose}>
      <form
        className="stack project-dialog"
        onSubmit={(event) => {
          event.preventDefault();
          start(submit);
        }}
      >
        <div className="field">
          <label htmlFor={id}>Name</label>
          <input
            id={id}
            value={name}
            maxLength={200}
            autoComplete="off"
            onFocus={({ target }) => target.select()}
            onChange={({ target }) => setName(target.value)}
          />
        </div>
        {purpose === "new" && (
          <SelectField
            label="Bench"
            value={preset}
            choices={PRESET_NAMES.map((value) => ({
              value,
              label: `${PRESETS[value].title}, ${PRESETS[value].guide.replace("tem", "TEM")}`,
            }))}
            onCommit={setPreset}
          />
        )}
        <p className="muted">{note}</p>
        {!list.hasFolderDialog && <p className="muted">Its folder goes in {list.projectsFolder}</p>}
        {complaint}
        <div className="row actions">
          <Button onClick={onClose}>Cancel</Button>
          <Button kind="primary" type="submit" disabled={busy || name.trim() === ""}>
            {list.hasFolderDialog ? "Choose folder…" : action}
          </Button>
        </div>
      </form>
    </Dialog>
  );
}
