import type { FormEvent, ReactElement, ReactNode } from "react";
import type { Download } from "../../station/api.ts";
import { saveFile } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { useWork } from "../ui/work.tsx";

interface SaveDialogProps {
  title: string;
  makeFile: () => Promise<Download>;
  onClose: () => void;
  children: ReactNode;
}

/** Fields above a Save button. A failure is shown inside, with what was typed still there. */
export function SaveDialog({ title, makeFile, onClose, children }: SaveDialogProps): ReactElement {
  const { busy, complaint, start } = useWork();
  const save = (event: FormEvent): void => {
    event.preventDefault();
    if (!busy) start(() => makeFile().then(saveFile).then(onClose));
  };
  return (
    <Dialog title={title} onClose={onClose}>
      <form className="stack" style={{ width: 440 }} onSubmit={save}>
        {children}
        {complaint}
        <div className="row">
          <span className="muted grow">{busy && "Waiting for the sweep…"}</span>
          <Button onClick={onClose}>Cancel</Button>
          <Button kind="primary" type="submit">
            Save
          </Button>
        </div>
      </form>
    </Dialog>
  );
}
