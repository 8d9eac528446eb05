import { type KeyboardEvent, type ReactElement, type ReactNode, useEffect, useRef } from "react";
import { Button } from "./Button.tsx";

/**
 * A modal dialog, open for as long as it is mounted. Escape and the close button call `onClose`; closing a nested
 * dialog does not. While any element inside is marked `data-unsaved`, Escape only moves the focus to the close button.
 */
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
  const guard = (event: KeyboardEvent<HTMLElement>): void => {
    const own = dialog.current!;
    if (event.key !== "Escape" || event.defaultPrevented || (event.target as Element).closest("dialog") !== own) return;
    if (!own.querySelector('[data-unsaved="true"]')) return;
    event.preventDefault();
    own.querySelector("button")!.focus();
  };
  return (
    <dialog
      ref={dialog}
      aria-label={title}
      onKeyDown={guard}
      onClose={({ target }) => target === dialog.current && onClose()}
    >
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
