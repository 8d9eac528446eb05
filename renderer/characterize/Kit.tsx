import { type ReactElement, useState } from "react";
import { KitsDialog } from "../kits/KitsDialog.tsx";
import { Button } from "../ui/Button.tsx";

export function KitButton(): ReactElement {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button onClick={() => setOpen(true)}>Edit the kit…</Button>
      {open && <KitsDialog onClose={() => setOpen(false)} />}
    </>
  );
}
