import { type FormEvent, type ReactElement, type ReactNode, useState } from "react";
import { messageOf } from "../../core/errors.ts";
import type { Download } from "../../station/api.ts";
import { saveFile } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { Callout } from "../ui/status.tsx";
import { sentence } from "../ui/text.ts";

interface SaveDialogProps {
  title: string;
  makeFile: () => Promise<Download>;
  onClose: () => void;
  children: ReactNode;
}

/** Fields above a Save button. A failure is shown inside, with what was typed still there. */
export function SaveDialog({ title, makeFile, onClose, children }: SaveDialogProps): ReactElement {
  const [saving, setSaving] = useState(false);
  const [failure, setFailure] = useState<string>();
  const save = (event: FormEvent): void => {
    event.preventDefault();
    if (saving) return;
    setSaving(true);
    setFailure(undefined);
    makeFile()
      .then(saveFile)
      .then(onClose, (error: unknown) => setFailure(messageOf(error)))
      .finally(() => setSaving(false));
  };
  return (
    <Dialog title={title} onClose={onClose}>
      <form className="stack" style={{ width: 440 }} onSubmit={save}>
        {children}
        <div role="alert">{failure && <Callout tone="bad">{sentence(failure)}</Callout>}</div>
        <div className="row">
          <span className="muted grow">{saving && "Waiting for the sweep…"}</span>
          <Button onClick={onClose}>Cancel</Button>
          <Button kind="primary" type="submit">
            Save
          </Button>
        </div>
      </form>
    </Dialog>
  );
}
