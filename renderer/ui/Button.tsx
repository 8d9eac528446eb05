import { type ComponentProps, type ReactElement, useRef } from "react";
import type { Upload } from "../../station/api.ts";
import { attempt, toUpload } from "../link/connection.ts";
import { afterEdits, useEdit, useLatest } from "../link/edit-queue.ts";

type ButtonProps = ComponentProps<"button"> & {
  kind?: "plain" | "primary" | "quiet";
  /** Its `onClick` does not wait for edits that are under way. */
  urgent?: boolean;
};

export function Button({ kind = "plain", className = "", urgent, onClick, ...props }: ButtonProps): ReactElement {
  const latest = useLatest(onClick);
  const inTurn: typeof onClick = (event) => afterEdits(() => latest()?.(event));
  return (
    <button type="button" className={`button ${kind} ${className}`} onClick={urgent ? onClick : inTurn} {...props} />
  );
}

/** A button that changes a setting. Its edit is queued like a field's, and a rejection becomes a notice. */
export function EditButton({
  onEdit,
  ...props
}: Omit<ButtonProps, "onClick"> & { onEdit: () => unknown }): ReactElement {
  const edit = useEdit<void>(onEdit);
  return <Button {...props} urgent onClick={() => attempt(edit)} />;
}

type FileButtonProps = Omit<ButtonProps, "onClick"> & {
  multiple?: boolean;
  /** Chooses a folder, and takes all its files. */
  folder?: boolean;
  /** A rejection becomes a notice. */
  onFiles: (files: Upload[]) => unknown;
};

/** Opens the host's file dialog with no filter on names, since a file's format is recognized from its content. */
export function FileButton({ multiple, folder, onFiles, ...props }: FileButtonProps): ReactElement {
  const input = useRef<HTMLInputElement>(null);
  const chosen = (): void => {
    const files = [...(input.current!.files ?? [])];
    // So that the same file can be chosen again.
    input.current!.value = "";
    if (files.length > 0) attempt(async () => onFiles(await Promise.all(files.map((file) => toUpload(file)))));
  };
  return (
    <>
      <Button {...props} onClick={() => input.current!.click()} />
      <input
        ref={input}
        type="file"
        hidden
        multiple={multiple}
        {...(folder && { webkitdirectory: "" })}
        onChange={chosen}
      />
    </>
  );
}
