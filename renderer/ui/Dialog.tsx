import { type ReactElement, type ReactNode, useEffect, useRef } from "react";
import { Button } from "./Button.tsx";

/** Open for as long as it is mounted. Escape and its cross call `onClose`, and those of a dialog inside it do not. */
export function Dialog({
  title,
  onClose,
  children,
}: {
  title: string;
  onClose: () => void;
  children: ReactNode;
}): ReactElement {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => {
    if (!dialog.current!.open) dialog.current!.showModal();
    dialog.current!.querySelector("input")?.focus();
  }, []);
  return (
    <dialog ref={dialog} aria-label={title} onClose={({ target }) => target === dialog.current && onClose()}>
      <div className="stack">
        <div className="row">
          <h2 className="grow">{title}</h2>
          <Button kind="quiet" aria-label="Close" onClick={() => dialog.current!.close()}>
            ✕
          </Button>
        </div>
        {children}
      </div>
    </dialog>
  );
}
