import { type ComponentProps, type ReactElement, useRef } from "react";
import type { Upload } from "../../station/api.ts";
import { attempt, toUpload } from "../link/connection.ts";

type ButtonProps = ComponentProps<"button"> & { kind?: "plain" | "primary" | "quiet" };

export function Button({ kind = "plain", className = "", ...props }: ButtonProps): ReactElement {
  return <button type="button" className={`button ${kind} ${className}`} {...props} />;
}

type FileButtonProps = Omit<ButtonProps, "onClick"> & {
  multiple?: boolean;
  /** Takes all that is in one folder. */
  folder?: boolean;
  /** A rejection becomes a notice. */
  onFiles: (files: Upload[]) => Promise<unknown>;
};

/** Opens the host's file dialog, on files of any name: each is known by its content. */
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
